import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { forEachFile, writeFileAtomically } from '@kerf/system';
import type { Layout, NewObject } from '../types';
import { hashObject, objectHeader } from './ids';

export const READ_ONLY = 0o444;

export async function writeLooseObjects(layout: Layout, objects: readonly NewObject[]): Promise<string[]> {
  const hashed = objects.map((object) => ({ object, id: hashObject(layout.objectFormat, object) }));
  await forEachFile(hashed, async ({ object, id }) => {
    const file = join(layout.objectsDir, id.slice(0, 2), id.slice(2));
    if (existsSync(file)) return;
    const stored = deflateSync(Buffer.concat([objectHeader(object), object.content]));
    await writeFileAtomically(file, stored, { mode: READ_ONLY });
  });
  return hashed.map(({ id }) => id);
}
