const CONFIG = `
packages:
  - path: packages/*
    remote: git@example.org:a/{name}.git
features:
  a/a:
    x:
      description: X
      require: { b/b: ^1.0 }
require-feature:
  a/b:
    a/a:
      - x
`;

const IN_DEVELOPMENT = { extra: { 'branch-alias': { 'dev-main': '1.0.x-dev' } } };

function metadata(name: string, require: (major: number) => object): object {
  const versions = [2, 1].map((major) => ({
    name,
    version: `${major}.0.0`,
    type: 'metapackage',
    require: require(major),
  }));
  return { minified: 'composer/2.0', packages: { [name]: versions } };
}

/** The files of a small monorepo, a lone package that needs a search, and the repository of both. `url` is their directory's. */
export function sampleProjects(url: string): Record<string, string> {
  const repositories = [{ type: 'composer', url: `${url}/repository` }, { 'packagist.org': false }];
  const json = {
    'repository/packages.json': { 'metadata-url': `${url}/repository/%package%.json` },
    'repository/b/b.json': metadata('b/b', () => ({ php: '>=8.1' })),
    'repository/b/c.json': metadata('b/c', (major) => ({ 'b/b': `^${major}.0` })),
    'monorepo/composer.json': { repositories },
    'monorepo/packages/a/composer.json': { name: 'a/a', require: { php: '>=8.1' }, ...IN_DEVELOPMENT },
    'monorepo/packages/b/composer.json': { name: 'a/b', require: { 'a/a': '^1.0' }, ...IN_DEVELOPMENT },
    'lone/composer.json': {
      repositories,
      require: { 'b/c': '*', 'b/b': '^1.0' },
      config: { platform: { php: '8.3.0' } },
    },
  };
  const files = Object.entries(json).map(([name, value]) => [name, JSON.stringify(value)] as const);
  return { ...Object.fromEntries(files), 'monorepo/kerf.config.yaml': CONFIG };
}
