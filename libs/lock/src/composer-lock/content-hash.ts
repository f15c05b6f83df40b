import { createHash } from 'node:crypto';
import { childNode, type JsonNode, jsonTree, keyOf } from '@kerf/manifest';

/** The keys of a composer.json that Composer's hash covers, in the order in which it takes them. */
const HASHED_KEYS = [
  'config',
  'conflict',
  'extra',
  'minimum-stability',
  'name',
  'prefer-stable',
  'provide',
  'replace',
  'repositories',
  'require',
  'require-dev',
  'version',
];

/** PHP writes a float in plain digits while its decimal exponent lies in this range. */
const PLAIN_EXPONENTS = { lowest: -4, highest: 16 };

function encodeString(text: string): string {
  const escape = (unit: string): string =>
    unit === '/' ? '\\/' : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/[/\u0080-\uffff]/g, escape);
}

/** Works from the text, since PHP keeps 64-bit integers that a JavaScript number would round. */
function encodeNumber(written: string): string {
  const integer = /^-?\d+$/.test(written) ? BigInt(written) : undefined;
  if (integer !== undefined && BigInt.asIntN(64, integer) === integer) return String(integer);
  const value = Number(written);
  if (Object.is(value, -0)) return '-0';
  const [digits = '', exponent = ''] = value.toExponential().split('e');
  const isPlain = Number(exponent) >= PLAIN_EXPONENTS.lowest && Number(exponent) <= PLAIN_EXPONENTS.highest;
  return isPlain ? String(value) : `${digits.includes('.') ? digits : `${digits}.0`}e${exponent}`;
}

/** PHP has one type for objects and lists: it writes a list when the keys are 0, 1, 2 and so on, or there are none. */
function encodeEntries(entries: ReadonlyMap<string, string>): string {
  const isList = [...entries.keys()].every((key, index) => key === String(index));
  if (isList) return `[${[...entries.values()].join(',')}]`;
  return `{${[...entries].map(([key, value]) => `${encodeString(key)}:${value}`).join(',')}}`;
}

/** What PHP's `json_encode` makes of the value after `json_decode` has read it into arrays. */
function encode(node: JsonNode, text: string): string {
  const children = node.children ?? [];
  switch (node.type) {
    case 'object':
      return encodeEntries(new Map(children.map((property) => [keyOf(property), encode(property, text)])));
    case 'property':
      return encode(children[1] as JsonNode, text);
    case 'array':
      return `[${children.map((child) => encode(child, text)).join(',')}]`;
    case 'string':
      return encodeString(node.value as string);
    case 'number':
      return encodeNumber(text.slice(node.offset, node.offset + node.length));
    default:
      return String(node.value);
  }
}

function encodePlatformOnly(config: JsonNode, text: string): string | undefined {
  const platform = childNode(config, 'platform');
  return platform && platform.type !== 'null' ? `{"platform":${encode(platform, text)}}` : undefined;
}

/** The `content-hash` that stock Composer expects in the lock of this composer.json. */
export function contentHash(manifestText: string): string {
  const root = jsonTree(manifestText);
  const hashed = new Map<string, string>();
  for (const key of HASHED_KEYS) {
    const node = childNode(root, key);
    const encoded = node && (key === 'config' ? encodePlatformOnly(node, manifestText) : encode(node, manifestText));
    if (encoded !== undefined) hashed.set(key, encoded);
  }
  return createHash('md5').update(encodeEntries(hashed)).digest('hex');
}
