import { staticFiles } from '@kerf/harness';
import { expect, test } from 'vitest';
import { inline, metadata, registryOf, repositoryFiles, serve, versionsOf } from '../testing/fixtures';

const BOTH = ['2.0.0', '1.0.0'];
const brief = { advisoryId: 'PKSA-1', affectedVersions: '>=2.0,<2.0.1' };
const complete = { ...brief, title: 'A hole', cve: 'CVE-1', severity: 'low', sources: [{ remoteId: 'GHSA-1' }] };

function serveAdvisories(inMetadata: boolean) {
  const index = {
    'metadata-url': '/p2/%package%.json',
    'security-advisories': { metadata: inMetadata, 'api-url': '/api' },
  };
  const files = repositoryFiles({
    'packages.json': index,
    'p2/acme/log.json': metadata('acme/log', BOTH, { 'security-advisories': [brief] }),
    api: { advisories: { 'acme/log': [complete] } },
  });
  return serve(staticFiles(files));
}

test.each([
  [{}, ['1.0.0']],
  [{ blocking: false }, BOTH],
  [{ env: { COMPOSER_NO_BLOCKING: '1' } }, BOTH],
  [{ env: { COMPOSER_NO_SECURITY_BLOCKING: '1' } }, BOTH],
  [{ config: { policy: false } }, BOTH],
  [{ config: { policy: { advisories: { block: false } } } }, BOTH],
  [{ config: { policy: { advisories: { 'ignore-id': ['CVE-1'] } } } }, BOTH],
  [{ config: { policy: { advisories: { 'ignore-id': { 'PKSA-1': { 'on-block': false } } } } } }, ['1.0.0']],
  [{ config: { policy: { advisories: { 'ignore-severity': ['low'] } } } }, BOTH],
  [{ config: { policy: { advisories: { ignore: { 'acme/*': { constraint: '^2' } } } } } }, BOTH],
  [{ config: { policy: { advisories: { ignore: { 'acme/*': { constraint: '^3' } } } } } }, ['1.0.0']],
  [{ config: { audit: { 'block-insecure': false } } }, BOTH],
  [{ config: { audit: { ignore: { 'GHSA-1': 'Not used.' } } } }, BOTH],
  [{ config: { audit: { ignore: { 'PKSA-1': { apply: 'audit' } } } } }, ['1.0.0']],
  [{ config: { audit: { 'block-insecure': false }, policy: { advisories: {} } } }, ['1.0.0']],
])('with %j an advisory leaves %j', async (options: { config?: object }, expected) => {
  const server = await serveAdvisories(true);
  const registry = registryOf([server.repository], { ...options, config: { 'secure-http': false, ...options.config } });
  expect(await versionsOf(registry, 'acme/log')).toEqual(expected);
});

test('a hidden repository still reports, and names share one request', async () => {
  const server = await serveAdvisories(false);
  const registry = registryOf([inline('acme/log', ...BOTH), inline('acme/http', '2.0.0'), server.repository]);
  const [log] = await Promise.all(['acme/log', 'acme/http'].map((name) => registry.findPackage(name, { dev: false })));
  expect(log!.versions.map((one) => log!.objection!(one, false))).toEqual([
    'affected by security advisory PKSA-1',
    undefined,
  ]);
  const posts = server.requests.filter(({ method }) => method === 'POST');
  expect(posts.map(({ body }) => new URLSearchParams(body).getAll('packages[]'))).toEqual([['acme/http', 'acme/log']]);
});

test('advisories that cannot be fetched give a warning, or an error on request', async () => {
  const server = await serve((_, response) => response.writeHead(403).end());
  const repositories = [inline('acme/log', '1.0.0'), server.repository];
  const lenient = registryOf(repositories);
  expect(await versionsOf(lenient, 'acme/log')).toEqual(['1.0.0']);
  expect(lenient.warnings).toEqual([expect.stringContaining('advisories')]);
  const strict = registryOf(repositories, {
    config: { 'secure-http': false, policy: { 'ignore-unreachable': false } },
  });
  await expect(versionsOf(strict, 'acme/log')).rejects.toThrow('HTTP 403');
});

test('malware is passed over, and abandoned packages only on request', async () => {
  const filter = { metadata: true, lists: { malware: { enabled: true } } };
  const url = repositoryFiles({
    'packages.json': { 'metadata-url': '/p2/%package%.json', filter },
    'p2/acme/log.json': metadata('acme/log', BOTH, { filter: { malware: [{ id: 'M-1', constraint: '2.0.0' }] } }),
  });
  expect(await versionsOf(registryOf([{ type: 'composer', url }]), 'acme/log')).toEqual(['1.0.0']);
  expect(await versionsOf(registryOf([{ type: 'composer', url, filter: false }]), 'acme/log')).toEqual(BOTH);

  const abandoned = [{ type: 'package', package: { name: 'acme/old', version: '1.0.0', abandoned: true } }];
  expect(await versionsOf(registryOf(abandoned), 'acme/old')).toEqual(['1.0.0']);
  expect(
    await versionsOf(registryOf(abandoned, { config: { audit: { 'block-abandoned': true } } }), 'acme/old'),
  ).toEqual([]);
});

test('any other list counts once the policy names it', async () => {
  const filter = { vetted: [{ package: 'acme/log', id: 'V-1', constraint: '>=2' }] };
  const leftBy = (policy: object) =>
    versionsOf(registryOf([{ ...inline('acme/log', ...BOTH), filter }], { config: { policy } as never }), 'acme/log');
  expect(await leftBy({})).toEqual(BOTH);
  expect(await leftBy({ vetted: true })).toEqual(['1.0.0']);
  expect(await leftBy({ vetted: { block: false } })).toEqual(BOTH);
  expect(await leftBy({ vetted: { ignore: ['acme/*'] } })).toEqual(BOTH);
});

test.each([
  [{}, true, true],
  [{ 'block-scope': 'update' }, true, false],
  [{ 'block-scope': 'install' }, false, true],
  [{ ignore: ['acme/log'] }, false, false],
])('with %j malware blocks a new version: %s, and a locked one: %s', async (malware, blocksNew, blocksLocked) => {
  const filter = { malware: [{ package: 'acme/log', id: 'M-1', constraint: '*' }] };
  const registry = registryOf([{ ...inline('acme/log', '1.0.0'), filter }], { config: { policy: { malware } } });
  const {
    versions: [version = {}],
    objection,
  } = await registry.findPackage('acme/log', { dev: false });
  const found = [
    objection?.(version, false),
    objection?.(version, true),
    await registry.objectionToKept('acme/log', version),
  ];
  expect(found.map(Boolean)).toEqual([blocksNew, blocksLocked, blocksLocked]);
});

test('of the versions that stay in a lock, only those in the summary of a list are looked up', async () => {
  const filter = { metadata: true, lists: { malware: { enabled: true } }, 'summary-url': '/summary.json' };
  const files = repositoryFiles({
    'packages.json': { 'metadata-url': '/p2/%package%.json', filter },
    'summary.json': { filter: { malware: { 'acme/log': '2.0.0' } } },
    'p2/acme/log.json': metadata('acme/log', BOTH, { filter: { malware: [{ id: 'M-1', constraint: '2.0.0' }] } }),
  });
  const server = await serve(staticFiles(files));
  const registry = registryOf([server.repository]);
  expect(await registry.objectionToKept('acme/http', { version: '2.0.0' })).toBeUndefined();
  expect(await registry.objectionToKept('acme/log', { version: '2.0.0' })).toBe('on the malware list (M-1)');
  expect(server.requests.map(({ path }) => path)).toEqual(['/packages.json', '/summary.json', '/p2/acme/log.json']);
});
