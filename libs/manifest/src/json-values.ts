import { isJsonObject } from './json-file';
import type { JsonObject, JsonValue } from './types';

// Lenient readers: PHP writes an empty object as `[]`, and servers send null for what they lack.

export function asObject(value: JsonValue | undefined): JsonObject {
  return isJsonObject(value) ? value : {};
}

export function asText(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** The texts in a list, or a single text as a list. */
export function asTexts(value: JsonValue | undefined): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** The objects in a list or in a map. */
export function asObjects(value: JsonValue | undefined): JsonObject[] {
  return (Array.isArray(value) ? value : Object.values(asObject(value))).filter(isJsonObject);
}
