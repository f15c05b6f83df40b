import * as yaml from 'js-yaml';

/** Exported by js-yaml, but missing from its declarations. */
const { types } = yaml as unknown as { types: Record<'null' | 'bool', yaml.Type> };

/** Anchors, tags, merges, explicit keys, directives, tabs, empty items, and keys that read as null or as a boolean. */
const BEYOND_PLAIN =
  /(?:^|[\s[{,:])(?:[&!%]|\?\s)|(?:^| )- *$|<<|\t|(?:~|\b(?:true|false|null))\s*:|(?:^|[\n[{,-])\s*:/im;

/**
 * Reads an everyday config four times as fast as the parser that knows positions, which a pre-commit hook feels.
 * Undefined for anything else, valid or not.
 */
export function readPlainYaml(text: string): object | undefined {
  if (BEYOND_PLAIN.test(text)) return undefined;
  try {
    const value = yaml.load(text, { schema: yaml.FAILSAFE_SCHEMA.extend({ implicit: [types.null, types.bool] }) });
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
