import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import {
  commit,
  createBareRepository,
  type Files,
  git,
  isolatedEnvironment,
  removeTempDirectories,
  startGitHttpServer,
} from '@kerf/harness';
import type { Benchmark, BenchOptions } from './benchmark';
import { kerfJob, sideBySide, timeJob } from './measure';

const MIRRORS = 181;
const DELAY_MS = 100;
const TOKEN = 'benchmark-token';
const NAMES = Array.from({ length: MIRRORS }, (_, index) => `part${index}`);

interface SplitOutput {
  packages: { name: string; commit: string }[];
}

function filesFor(names: readonly string[], file: string, content: (name: string) => Files[string]): Files {
  return Object.fromEntries(names.map((name) => [`packages/${name}/${file}`, content(name)]));
}

async function run({ runs, scratch }: BenchOptions): Promise<void> {
  const root = join(scratch, 'monorepo');
  git(scratch, 'init', '--quiet', root);
  for (const name of NAMES) createBareRepository(join(scratch, `${name}.git`));
  const server = await startGitHttpServer(scratch, { token: TOKEN });
  const env = isolatedEnvironment({ KERF_TOKEN: TOKEN });
  // The loop sends its token unasked, which saves it a round trip, and is handed its splits for free.
  const header = `http.extraHeader=Authorization: Basic ${btoa(`x:${TOKEN}`)}`;
  const pushInLoop = async (): Promise<number> => {
    const { packages } = JSON.parse((await timeJob(kerfJob(root, ['split', '--json'], env))).stdout) as SplitOutput;
    const start = performance.now();
    for (const { name, commit: split } of packages) {
      const args = [
        '-c',
        header,
        'push',
        '--quiet',
        `${server.url}/${name.replace('acme/', '')}.git`,
        `${split}:refs/heads/main`,
      ];
      await timeJob({ program: 'git', args, cwd: root, env });
    }
    return (performance.now() - start) / 1000;
  };
  const pushWithKerf = async (): Promise<number> => (await timeJob(kerfJob(root, ['push'], env))).seconds;

  try {
    commit(root, 'Start', {
      'kerf.config.json': { packages: [{ path: 'packages/*', remote: `${server.url}/{name}.git` }] },
      'composer.json': { repositories: [{ 'packagist.org': false }] },
      ...filesFor(NAMES, 'composer.json', (name) => ({ name: `acme/${name}` })),
    });
    await timeJob(kerfJob(root, ['lock'], env));
    commit(root, 'Lock');
    await pushWithKerf();
    server.options.delayMs = DELAY_MS;
    let changes = 0;
    for (const touched of [NAMES.slice(0, 1), NAMES]) {
      const afterCommit = (push: () => Promise<number>) => (): Promise<number> => {
        changes++;
        commit(
          root,
          `Change ${changes}`,
          filesFor(touched, 'src/Version.php', (name) => `<?php // ${name} ${changes}\n`),
        );
        return push();
      };
      const { kerf, loop } = await sideBySide(runs, { kerf: afterCommit(pushWithKerf), loop: afterCommit(pushInLoop) });
      const times = `kerf ${kerf.toFixed(2)} s, loop ${loop.toFixed(2)} s`;
      console.log(`A commit that changes ${touched.length} of them: ${times}, ${(loop / kerf).toFixed(1)} x the speed`);
    }
    await timeJob(kerfJob(root, ['verify'], env));
  } finally {
    await server.close();
    removeTempDirectories();
  }
}

export const benchmark: Benchmark = {
  summary: `one new commit to ${MIRRORS} mirrors over HTTP, ${DELAY_MS} ms a reply, beside a \`git push\` loop`,
  run,
};
