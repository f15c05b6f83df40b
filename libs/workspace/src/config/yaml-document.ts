import { createRequire } from 'node:module';
import { type KerfError, messageOf } from '@kerf/diagnostics';
import { type JsonPath, locationAt, type TextFile } from '@kerf/manifest';
import type * as Yaml from 'yaml';
import { errors } from '../errors';
import type { YamlFile } from './yaml';

/** Each use of an anchor counts once for every alias within it, which stops exponential blow-ups. */
const ALIAS_LIMIT = 10_000;
const NESTING_LIMIT = 200;
const QUOTE_IT = "Put the value in quotes, as in '*' or '>=1.0'.";

/** Loaded on first use: most runs never need it. */
function library(): typeof Yaml {
  return createRequire(import.meta.url)('yaml') as typeof Yaml;
}

/** No config value is a number, and as one `1.10` would turn into `1.1`. */
function withoutNumbers(tags: Yaml.Tags): Yaml.Tags {
  return tags.filter((tag) => typeof tag === 'string' || !/:(int|float)$/.test(tag.tag));
}

function syntaxError(source: TextFile, cause: string, hint: string, offset?: number): KerfError {
  const location = offset === undefined ? { file: source.file } : locationAt(source.file, source.text, offset);
  return errors.error('config-syntax', { message: `${source.file} is not valid YAML: ${cause}.`, hint, location });
}

function explain(source: TextFile, fault: Yaml.YAMLError): KerfError {
  const [offset] = fault.pos;
  const line = source.text.split(/\r\n|\r|\n/)[(locationAt(source.file, source.text, offset).line ?? 1) - 1] ?? '';
  const special = /(?:^\s*-\s|:\s|[[,])\s*([*>|@!%`])/.exec(line)?.[1];
  const fail = (cause: string, hint: string): KerfError => syntaxError(source, cause, hint, offset);
  if (/^<{7} /m.test(source.text)) return fail('it holds a merge conflict', 'Resolve the conflict.');
  if (/^ *\t/.test(line)) return fail('a line is indented with a tab', 'Indent with spaces.');
  if (fault.code === 'DUPLICATE_KEY') return fail('a key stands twice', 'Join the two, or remove one.');
  if (special) return fail(`a value that starts with ${special} has a special meaning`, QUOTE_IT);
  const hint = /\{\w+\}/.test(line) ? 'Put a value with {braces} in quotes.' : 'Correct the YAML at that place.';
  return fail(fault.message.replace(/^\w(?=[a-z])/, (first) => first.toLowerCase()).replace(/\.$/, ''), hint);
}

function offsetOf(document: Yaml.Document, path: JsonPath): number {
  const { isAlias, isMap, isNode, isScalar, isSeq } = library();
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
    const marked = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marked)) break;
    offset = marked.range?.[0] ?? offset;
    node = pair ? pair.value : marked;
  }
  return offset;
}

/** The parser recurses, so runaway nesting is refused before it starts. */
function isTooDeep(text: string): boolean {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1));
    if (depth > NESTING_LIMIT) return true;
  }
  return new RegExp(`(?:[-?] +){${NESTING_LIMIT}}`).test(text);
}

export function refuseDeepNesting(source: TextFile): void {
  if (!isTooDeep(source.text)) return;
  throw syntaxError(source, `it is nested more than ${NESTING_LIMIT} levels deep`, 'Flatten the file.');
}

/** Reads any YAML, with the position of each key, and explains what is wrong with it. */
export function readYamlDocument(
  source: TextFile,
  { positionsOnly = false }: { positionsOnly?: boolean } = {},
): YamlFile {
  const text = source.text.replace(/\r(?!\n)/g, '\n');
  const document = library().parseDocument(text, {
    customTags: withoutNumbers,
    merge: true,
    prettyErrors: false,
    stringKeys: true,
  });
  const locate: YamlFile['locate'] = (path) => locationAt(source.file, text, offsetOf(document, path));
  if (positionsOnly) return { value: undefined, locate };
  const fault = document.errors[0] ?? document.warnings[0];
  if (fault) throw explain(source, fault);
  try {
    const value: unknown = document.toJS({ maxAliasCount: ALIAS_LIMIT });
    return { value, locate };
  } catch (error) {
    const alias = /^Unresolved alias.*: (.*)$/.exec(messageOf(error))?.[1];
    if (alias === undefined) throw syntaxError(source, messageOf(error), 'Use fewer aliases, and only for maps.');
    throw syntaxError(source, `*${alias} names no anchor`, QUOTE_IT, text.indexOf(`*${alias}`));
  }
}
