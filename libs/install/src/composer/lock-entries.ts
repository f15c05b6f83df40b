import { isJsonObject, type JsonObject } from '@kerf/manifest';

export const SECTIONS = ['packages', 'packages-dev'] as const;

/** The packages of a composer.lock, or of some of its sections. */
export function entriesOf(lock: JsonObject, sections: readonly string[] = SECTIONS): JsonObject[] {
  return sections.flatMap((section) => lock[section] ?? []).filter(isJsonObject);
}
