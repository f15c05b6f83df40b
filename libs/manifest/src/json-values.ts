import type { JsonObject, JsonPath, JsonValue } from './types';

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value at `path`, never one that an object merely inherits. */
export function valueAt(root: JsonValue | undefined, path: JsonPath): JsonValue | undefined {
  let value = root;
  for (let depth = 0; depth < path.length; depth++) {
    const key = path[depth]!;
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return value;
}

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
