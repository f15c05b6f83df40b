import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type {} from 'vitest';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { projectRoot } from './project-root.ts';

interface BaseConfig {
  compilerOptions: { paths: Record<string, [string]> };
}

const base = JSON.parse(readFileSync(join(projectRoot, 'tsconfig.base.json'), 'utf8')) as BaseConfig;
const alias = Object.entries(base.compilerOptions.paths).map(([find, [target]]) => ({
  find,
  replacement: join(projectRoot, target),
}));

declare module 'vitest' {
  interface ProvidedContext {
    npmEnvironment: Record<string, string | undefined>;
  }
}

/** Tests run in a cleared environment, but those that install kerf need the user's npm registry and cache. */
const npmSettings = Object.entries(process.env).filter(([name]) =>
  /^(npm_config_(cache|userconfig|globalconfig|registry)|NODE_EXTRA_CA_CERTS|(https?|no)_proxy)$/i.test(name),
);

/** Installing kerf takes longest by far, so it starts first and the other files run beside it. */
class PackagingFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (moduleId.endsWith('packaging.test.ts') ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  root: projectRoot,
  cacheDir: join(projectRoot, '.nx', 'vitest'),
  resolve: { alias },
  test: {
    include: ['{libs,apps,tools,test}/**/*.test.ts'],
    globalSetup: ['tools/build/before-tests.ts'],
    setupFiles: ['test/harness/setup.ts'],
    provide: { npmEnvironment: Object.fromEntries(npmSettings) },
    sequence: { sequencer: PackagingFirst },
    maxWorkers: '100%',
    // A guard against hangs, not a measure of speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
