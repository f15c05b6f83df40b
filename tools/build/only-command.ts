import type { Plugin } from 'esbuild';

/** Leaves out the code of every other command. Their specs stay, so the command line is read as ever. */
export function onlyCommand(name: string): Plugin {
  return {
    name: 'only-command',
    setup(build) {
      build.onResolve({ filter: /^\.\// }, ({ kind, importer, path }) => {
        const isHandler = kind === 'dynamic-import' && /[\\/]commands[\\/]\w+[\\/]index\.ts$/.test(importer);
        return isHandler && path !== `./${name}` ? { path, external: true } : undefined;
      });
    },
  };
}
