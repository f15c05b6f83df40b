import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Plugin } from 'esbuild';
import { projectRoot } from '../project-root';

const NAMED_EXPORT = /^export \{([^}]*)\} from '[^']+';$/gm;
const TYPE_IMPORT = /^(?:im|ex)port type [^;]*;$/gm;

/** Undefined if the file takes the library whole. */
function importedNames(source: string, library: string): Set<string> | undefined {
  const clauses = [...source.matchAll(new RegExp(`\\{([^{}]*)\\} from '${library}'`, 'g'))];
  if (clauses.length < source.split(`'${library}'`).length - 1) return undefined;
  return new Set(clauses.flatMap(([, names = '']) => names.replace(/\btype \w+/g, '').match(/\w+/g) ?? []));
}

/**
 * esbuild makes an importer start all that a library's index re-exports. This gives each importer a copy of the index with
 * only the lines that it uses, so that a command loads no more than it runs.
 */
export const narrowIndexes: Plugin = {
  name: 'narrow-indexes',
  setup(build) {
    build.onResolve({ filter: /^@kerf\// }, async ({ path, importer }) => {
      const names = importedNames((await readFile(importer, 'utf8')).replace(TYPE_IMPORT, ''), path);
      return names && { path: [path, ...names].join(' '), namespace: 'index' };
    });
    build.onLoad({ filter: /./, namespace: 'index' }, async ({ path }) => {
      const [library = '', ...names] = path.split(' ');
      const index = join(projectRoot, 'libs', library.replace('@kerf/', ''), 'src', 'index.ts');
      const isUsed = (exported: string): boolean =>
        exported.match(/\w+/g)?.some((name) => names.includes(name)) ?? false;
      const contents = (await readFile(index, 'utf8')).replace(NAMED_EXPORT, (line, exported: string) =>
        isUsed(exported) ? line : '',
      );
      return { contents, loader: 'ts', resolveDir: dirname(index) };
    });
  },
};
