import { spawnSync } from 'node:child_process';
import { kerfScript } from '../build/bundle';

/** Runs git and kerf in the example, with none of the user's own git or Composer settings. */
export class Shell {
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    readonly cwd: string,
    home: string,
  ) {
    const { PATH, SystemRoot, TERM, NO_COLOR, FORCE_COLOR } = process.env;
    const identity = { NAME: 'kerf example', EMAIL: 'example@example.org' };
    const identities = ['AUTHOR', 'COMMITTER'].flatMap((role) =>
      Object.entries(identity).map(([key, value]) => [`GIT_${role}_${key}`, value] as const),
    );
    this.env = {
      ...{ PATH, SystemRoot, TERM, NO_COLOR, FORCE_COLOR: NO_COLOR ? undefined : FORCE_COLOR },
      ...Object.fromEntries(identities),
      HOME: home,
      GIT_CONFIG_NOSYSTEM: '1',
    };
  }

  git(...args: string[]): string {
    return this.run('git', args, 'pipe');
  }

  /** Runs kerf in view of the user. */
  kerf(...args: string[]): void {
    console.log(`$ kerf ${args.join(' ')}`);
    this.run(process.execPath, [kerfScript, ...args], 'inherit');
  }

  kerfJson<Result>(...args: string[]): Result {
    return JSON.parse(this.run(process.execPath, [kerfScript, ...args, '--json'], 'pipe')) as Result;
  }

  private run(program: string, args: readonly string[], output: 'inherit' | 'pipe'): string {
    const result = spawnSync(program, args, {
      cwd: this.cwd,
      env: this.env,
      encoding: 'utf8',
      stdio: ['ignore', output, output],
    });
    if (result.status === 0) return result.stdout ?? '';
    throw new Error(`${program} ${args.join(' ')} failed. ${result.error?.message ?? result.stderr ?? ''}`);
  }
}
