import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';

const OUTSIDE_PACKAGES = 50;
const SOURCE_FILES = 10;

const memberName = (index: number): string => `acme/package-${index}`;
const outsideName = (index: number): string => `outside/library-${index % OUTSIDE_PACKAGES}`;

function write(file: string, content: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

function manifestOf(index: number): object {
  const siblings = index === 0 ? [] : [Math.floor(index / 2), Math.floor(index / 3)].map(memberName);
  return {
    name: memberName(index),
    description: `Package ${index}`,
    license: 'MIT',
    require: {
      php: '>=8.1',
      [outsideName(index)]: '^1.0',
      ...Object.fromEntries(siblings.map((name) => [name, '^1.0'])),
    },
    autoload: { 'psr-4': { [`Acme\\Package${index}\\`]: 'src/' } },
    extra: { 'branch-alias': { 'dev-main': '1.0.x-dev' } },
  };
}

function configOf(indexes: readonly number[]): { config: object; root: object } {
  const featuresOf = (index: number): object => ({
    cache: { description: 'Cache the results', require: { [outsideName(index + 1)]: '^1.1' } },
    log: { description: 'Log what happens', require: { [outsideName(index + 2)]: '^1.0' } },
  });
  const outside = Array.from({ length: OUTSIDE_PACKAGES }, (_, index) =>
    ['1.0.0', '1.1.0', '2.0.0'].map((version) => ({ name: outsideName(index), version, type: 'metapackage' })),
  );
  return {
    config: {
      packages: [{ path: 'packages/*', remote: 'git@example.org:acme/{name}.git' }],
      features: Object.fromEntries(indexes.map((index) => [memberName(index), featuresOf(index)])),
      'require-feature': Object.fromEntries(
        indexes.slice(1).map((index) => [memberName(index), { [memberName(Math.floor(index / 2))]: ['cache'] }]),
      ),
    },
    root: { repositories: [{ type: 'package', package: outside.flat() }, { 'packagist.org': false }] },
  };
}

/** A repository whose members each have two features, two siblings, a feature of a sibling, and some source files. */
export function generateWorkspace(root: string, members: number): void {
  const indexes = Array.from({ length: members }, (_, index) => index);
  const files = configOf(indexes);
  write(join(root, 'kerf.config.yaml'), stringify(files.config));
  write(join(root, 'composer.json'), JSON.stringify(files.root, null, 4));
  for (const index of indexes) {
    const directory = join(root, 'packages', `package-${index}`);
    write(join(directory, 'composer.json'), `${JSON.stringify(manifestOf(index), null, 4)}\n`);
    write(join(directory, 'README.md'), `# ${memberName(index)}\n`);
    for (let file = 0; file < SOURCE_FILES; file++)
      write(join(directory, 'src', `Class${file}.php`), `<?php // ${index} ${file}\n`);
  }
  execFileSync('git', ['init', '--quiet'], { cwd: root });
}
