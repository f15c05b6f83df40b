import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { versionOfBranch } from '@kerf/constraint';
import { type JsonObject, parseManifest } from '@kerf/manifest';
import type { Benchmark } from './benchmark';
import { generateWorkspace } from './generated-workspace';
import { kerfJob, sideBySide, timeJob } from './measure';
import { standInRepository } from './stand-ins';

const GENERATED_MEMBERS = 200;
const NOT_A_MEMBER = /(^|\/)(tests?|fixtures|resources|vendor-bin)\//i;

interface Input {
  /** By directory; the root's is `.`. */
  manifests: Map<string, JsonObject>;
  /** For the members that state none. */
  version?: string;
}

function inputFromClone(repo: string): Input {
  const git = (...args: string[]): string => execFileSync('git', args, { cwd: repo, encoding: 'utf8' }).trim();
  const files = git('ls-files', '-z', 'composer.json', '*/composer.json').split('\0');
  const read = (file: string): JsonObject => JSON.parse(readFileSync(join(repo, file), 'utf8')) as JsonObject;
  const wanted = files.filter((file) => file !== '' && !NOT_A_MEMBER.test(file));
  const branch = versionOfBranch(git('branch', '--show-current'));
  return {
    manifests: new Map(wanted.map((file) => [posix.dirname(file), read(file)])),
    version: branch?.version.isBranch === false ? branch.text : undefined,
  };
}

/** Writes the manifests alone, with a config that takes them all. Returns how many members there are. */
function writeWorkspace(root: string, { manifests, version }: Input): number {
  for (const [directory, manifest] of manifests) {
    mkdirSync(join(root, directory), { recursive: true });
    writeFileSync(join(root, directory, 'composer.json'), JSON.stringify(manifest, null, 4));
  }
  const members = [...manifests].filter(([directory]) => directory !== '.');
  const standIns = standInRepository(members.map(([, manifest]) => parseManifest(manifest)));
  const config = {
    packages: members.map(([directory]) => directory),
    version,
    repositories: [standIns, { 'packagist.org': false }],
  };
  writeFileSync(join(root, 'kerf.config.json'), JSON.stringify(config));
  return members.length;
}

export const benchmark: Benchmark = {
  summary: 'All members as one workspace, with stand-ins for outside packages, against `node -e 0`',
  async run({ repo, runs, scratch }) {
    if (repo === undefined) {
      generateWorkspace(scratch, GENERATED_MEMBERS);
      await timeJob(kerfJob(scratch, ['sync']));
    }
    const members = repo === undefined ? GENERATED_MEMBERS : writeWorkspace(scratch, inputFromClone(repo));
    const env = { COMPOSER_HOME: join(scratch, '.composer') };
    let report = '';
    const { node, ...seconds } = await sideBySide(runs, {
      node: async () => (await timeJob({ program: process.execPath, args: ['-e', '0'], cwd: scratch })).seconds,
      'lock, with no kerf.lock': async () => {
        rmSync(join(scratch, 'kerf.lock'), { force: true });
        const sample = await timeJob(kerfJob(scratch, ['lock'], env));
        report = sample.stdout.trim().split('\n').at(-1) ?? '';
        return sample.seconds;
      },
      'lock --check': async () => (await timeJob(kerfJob(scratch, ['lock', '--check'], env))).seconds,
    });
    console.log(`${members} members. ${report}`);
    for (const [work, time] of Object.entries(seconds)) {
      console.log(`${work}: ${time.toFixed(2)} s, ${(time / node).toFixed(1)} x node -e 0`);
    }
  },
};
