import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createRepository, kerfScript, lacks, readText, run, tempDirectory, writeFiles } from '@kerf/harness';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';

const actionPath = dirname(dirname(kerfScript));
const action = parse(readText(actionPath, 'action.yml'));

/** Runs the action's scripts as GitHub's runner does: each in bash, with its `env` filled in from the inputs. */
async function runAction(workspace: string, inputs: Record<string, string>) {
  const temp = writeFiles(tempDirectory(), { output: '' });
  const runner = {
    GITHUB_ACTIONS: 'true',
    GITHUB_ACTION_PATH: actionPath,
    GITHUB_WORKSPACE: workspace,
    GITHUB_OUTPUT: join(temp, 'output'),
    RUNNER_TEMP: temp,
  };
  const valueOf = (_: string, name: string) => inputs[name] ?? action.inputs[name].default;
  let result;
  for (const step of action.runs.steps.filter((one: { run?: string }) => one.run)) {
    expect(step.run).not.toContain('${{');
    const own = Object.entries<string>(step.env ?? {}).map(([name, text]) => [
      name,
      text.replace(/\$\{\{ inputs\.(\S+) \}\}/, valueOf),
    ]);
    result = await run(workspace, 'bash', ['-e', '-o', 'pipefail', '-c', step.run], {
      env: { ...runner, ...Object.fromEntries(own) },
    });
  }
  return { ...result, temp, output: /^stdout<<(.+)\n([^]*)\n\1\n$/.exec(readText(temp, 'output'))?.[2] };
}

describe.skipIf(lacks('bash'))('the GitHub Action', () => {
  const files = {
    'my, php/kerf.config.yaml': 'packages: [packages/*]\nlock: false\n',
    'my, php/packages/log/composer.json': { name: 'acme/log' },
  };

  test('runs a command in a directory, and gives its result as an output', async () => {
    const result = await runAction(createRepository(files), {
      command: 'list',
      args: '--staged  --json',
      'working-directory': 'my, php',
    });
    expect(result.exitCode).toBe(0);
    expect(JSON.parse(result.output ?? '').packages).toMatchObject([{ name: 'acme/log' }]);
  });

  test('splits into the directory that it caches, wherever the checkout is', async () => {
    const checkout = join(createRepository(files), 'my, php');
    const { exitCode, temp } = await runAction(tempDirectory(), { command: 'split', 'working-directory': checkout });
    const cached = action.runs.steps.find((step: { uses?: string }) => step.uses).with.path;
    expect(exitCode).toBe(0);
    expect(readdirSync(cached.replace('${{ runner.temp }}', temp))).not.toEqual([]);
  });

  test('keeps its inputs as text', async () => {
    const root = createRepository(files);
    const ref = '$(touch hit); `touch hit` *';
    const result = await runAction(root, { command: 'list', args: `--ref\n${ref}\n`, 'working-directory': 'my, php' });
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(ref) });
    expect(existsSync(join(root, 'hit'))).toBe(false);
  });

  test('fails with an annotation on the line, and leaves the JSON whole', async () => {
    const root = createRepository({ ...files, 'my, php/kerf.config.yaml': 'packages: [packages/*]\n100%: x\n' });
    const result = await runAction(root, { args: '--json', 'working-directory': 'my, php/packages' });
    expect(result.exitCode).toBe(1);
    expect(JSON.parse(result.stdout ?? '').errors).toMatchObject([{ code: 'config-invalid' }]);
    expect(result.stderr).toMatch(
      /^::error file=my%2C php\/kerf.config.yaml,line=2,col=1,title=kerf%3A config-invalid::"100%25" is not a key.*%0AThe keys/m,
    );
  });
});
