import { execFileSync } from 'node:child_process';
import { createRepository, isolatedEnvironment, run, startHttpServer, succeeds } from '@kerf/harness';
import { afterAll } from 'vitest';

export interface Release {
  name: string;
  version: string;
  [key: string]: unknown;
}

/** `acme/log` has the class `Acme\Log\Code`. */
function namespaceOf(name: string): string {
  return name.replace(/(^|[/-])(\w)/g, (_, before, letter) => (before === '/' ? '\\' : '') + letter.toUpperCase());
}

function withAutoload(manifest: { name: string }) {
  return { autoload: { 'psr-4': { [`${namespaceOf(manifest.name)}\\`]: 'src/' } }, ...manifest };
}

/** The files of a package whose class tells its version. */
export function phpPackage(manifest: { name: string; [key: string]: unknown }, version = 'local', directory = '') {
  const namespace = namespaceOf(manifest.name);
  return {
    [`${directory}composer.json`]: withAutoload(manifest),
    [`${directory}src/Code.php`]: `<?php namespace ${namespace}; class Code { public static function version() { return '${version}'; } }`,
  };
}

/** A Composer repository on loopback, with an archive of real code for each release. Call it at the top of a file. */
export async function servePhpPackages(releases: Release[], authorization?: string) {
  const files = releases.map((release) => phpPackage(release, release.version, `${release.name}/${release.version}/`));
  const sources = createRepository(Object.assign({}, ...files));
  const server = await startHttpServer(({ path, headers }, response) => {
    if (authorization && headers.authorization !== authorization) return response.writeHead(401).end();
    if (path === '/packages.json') return response.end('{"metadata-url": "/p2/%package%.json"}');
    const archived = /^\/dist\/(.+)\.tar$/.exec(path)?.[1];
    const env = isolatedEnvironment();
    if (archived) return response.end(execFileSync('git', ['archive', `HEAD:${archived}`], { cwd: sources, env }));
    const versions = releases
      .filter(({ name }) => path === `/p2/${name}.json`)
      .map((release) => ({
        ...withAutoload(release),
        dist: { type: 'tar', url: `${server.url}/dist/${release.name}/${release.version}.tar` },
      }));
    if (versions.length === 0) return response.writeHead(404).end();
    return response.end(JSON.stringify({ packages: { [path.slice('/p2/'.length, -'.json'.length)]: versions } }));
  });
  afterAll(server.close);
  const repositories = [{ type: 'composer', url: server.url }, { 'packagist.org': false }];
  return { server, settings: { repositories, config: { 'secure-http': false } } };
}

/** Evaluates a PHP expression under the directory's autoloader. */
export async function evaluate(directory: string, expression: string) {
  const code = `require 'vendor/autoload.php'; echo json_encode(${expression});`;
  return JSON.parse((await succeeds(run(directory, 'php', ['-r', code]))).stdout);
}

/** Runs the code of each package that can be loaded, and asks for each `package feature`. Only what is there is listed. */
export async function observe(directory: string, names: string[], features: string[] = []) {
  const codes = names.map((name) => {
    const code = `${namespaceOf(name)}\\Code`;
    return `class_exists(${code}::class) ? '${name} ' . ${code}::version() : null`;
  });
  const questions = features.map(
    (pair) => `Composer\\InstalledVersions::hasFeature('${pair.replace(' ', "', '")}') ? '${pair}' : null`,
  );
  return evaluate(directory, `array_values(array_filter([${[...codes, ...questions].join(', ')}]))`);
}
