import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isJsonObject, type JsonObject, type JsonValue, valueAt } from '@kerf/manifest';
import { writeFileAtomically } from '@kerf/system';
import { entriesOf } from './lock-entries';

/** The parts of a lock entry that depend on which of the package's features are on. */
const LINKS_OF_FEATURES = ['require', 'provide'];

async function readInstalled(file: string): Promise<JsonValue | undefined> {
  try {
    return JSON.parse(await readFile(file, 'utf8')) as JsonValue;
  } catch {
    // Composer creates a missing file, and reports a broken one.
    return undefined;
  }
}

/**
 * Composer keeps its record of a package whose version stays, and writes the autoloader from that record. So when a
 * feature of such a package is turned on or off, the record needs the new links before Composer runs.
 */
export async function refreshInstalledLinks(vendorDirectory: string, lock: JsonObject): Promise<void> {
  const file = join(vendorDirectory, 'composer', 'installed.json');
  const installed = await readInstalled(file);
  const records = valueAt(installed, ['packages']);
  if (!Array.isArray(records)) return;
  const before = JSON.stringify(installed);
  const locked = new Map(entriesOf(lock).map((entry) => [entry['name'], entry]));
  for (const record of records.filter(isJsonObject)) {
    const entry = locked.get(record['name']);
    if (!entry || entry['version'] !== record['version']) continue;
    for (const key of LINKS_OF_FEATURES) record[key] = entry[key];
  }
  if (JSON.stringify(installed) !== before) await writeFileAtomically(file, `${JSON.stringify(installed, null, 4)}\n`);
}
