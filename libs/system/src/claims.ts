import { randomBytes } from 'node:crypto';
import { mkdir, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileError, systemCodeOf } from './file-errors';

const HEARTBEAT_MS = 1000;
/** A silent claim from another machine has lapsed after this. */
const FOREIGN_LEASE_MS = 60_000;
/** And one from this machine after this: its process id may since have gone to another program. */
const LOCAL_LEASE_MS = 600_000;
const LONGEST_PAUSE_MS = 500;
const CLAIM = /^run\.(\d+)\.[0-9a-f]+\.(.*)$/;

/** The claims of this process. Any other that bears its id is from an earlier one, as happens in containers. */
const ownClaims = new Set<string>();

export interface Claim {
  file: string;
  pid: number;
  host: string;
  /** Its last sign of life. */
  seenAt: number;
}

/** Called each time that another run is in the way. It throws to give up. */
export type OnRival = (rival: Claim, attempt: number) => void;

function thisHost(): string {
  return encodeURIComponent(hostname());
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) === 'EPERM';
  }
}

function isLive({ file, pid, host, seenAt }: Claim): boolean {
  const silence = Date.now() - seenAt;
  if (host !== thisHost()) return silence < FOREIGN_LEASE_MS;
  return pid === process.pid ? ownClaims.has(file) : silence < LOCAL_LEASE_MS && isRunning(pid);
}

async function readClaims(directory: string): Promise<Claim[]> {
  const claims: Claim[] = [];
  for (const name of await readdir(directory)) {
    const [, pid, host] = CLAIM.exec(name) ?? [];
    const file = join(directory, name);
    const status = host === undefined ? undefined : await stat(file).catch(() => undefined);
    if (status && host !== undefined) claims.push({ file, pid: Number(pid), host, seenAt: status.mtimeMs });
  }
  return claims;
}

/** Each run writes a claim and then looks for others, so two can never both see none. Returns those of dead runs. */
async function claim(directory: string, file: string, onRival: OnRival): Promise<Claim[]> {
  for (let attempt = 1; ; attempt++) {
    await mkdir(directory, { recursive: true })
      .then(() => writeFile(file, ''))
      .catch((error: unknown) => Promise.reject(fileError('write', file, error)));
    const others = (await readClaims(directory)).filter((other) => other.file !== file);
    const rival = others.find(isLive);
    if (!rival) return others;
    await rm(file, { force: true });
    onRival(rival, attempt);
    // The rival may have stepped back at the same moment.
    await sleep(Math.random() * Math.min(40 * attempt, LONGEST_PAUSE_MS));
  }
}

/** Runs `work` as the only run with a claim in `directory`. It is told when a run that was killed was last seen alive. */
export async function withClaim<Result>(
  directory: string,
  onRival: OnRival,
  work: (killedAt: number | undefined) => Promise<Result>,
): Promise<Result> {
  const file = join(directory, `run.${process.pid}.${randomBytes(6).toString('hex')}.${thisHost()}`);
  const beat = (): void => void utimes(file, new Date(), new Date()).catch(() => undefined);
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  ownClaims.add(file);
  try {
    const dead = await claim(directory, file, onRival);
    await Promise.all(dead.map((other) => rm(other.file, { force: true })));
    return await work(dead.length > 0 ? Math.max(...dead.map(({ seenAt }) => seenAt)) : undefined);
  } finally {
    clearInterval(heartbeat);
    ownClaims.delete(file);
    await rm(file, { force: true });
  }
}
