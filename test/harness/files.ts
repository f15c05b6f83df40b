import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Text and bytes are written as they are, other values as JSON; null removes the path. */
export type Files = Record<string, string | Uint8Array | object | null>;

const created: string[] = [];

/** An empty directory that is removed when the test file ends. */
export function tempDirectory(): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'kerf-test-')));
  created.push(directory);
  return directory;
}

export function removeTempDirectories(): void {
  for (const directory of created.splice(0)) rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
}

/** Returns `root`, for chaining. */
export function writeFiles(root: string, files: Files): string {
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    if (content === null) {
      rmSync(file, { recursive: true, force: true });
      continue;
    }
    mkdirSync(dirname(file), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(file, isRaw ? content : `${JSON.stringify(content, null, 4)}\n`);
  }
  return root;
}

export function readText(...path: string[]): string {
  return readFileSync(join(...path), 'utf8');
}

export function readJson(...path: string[]): ReturnType<typeof JSON.parse> {
  return JSON.parse(readText(...path));
}
