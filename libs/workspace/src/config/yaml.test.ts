import { PLAIN_TEXT } from '@kerf/manifest';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readYamlDocument } from './yaml-document';
import { readPlainYaml } from './yaml-plain';

const scalar = fc.constantFrom(
  ...[
    'a',
    'acme/x',
    '^1.10',
    '1.10',
    '0x1F',
    '1e3',
    'no',
    'on',
    'true',
    'False',
    '~',
    '~1.2',
    'null',
    '',
    '2024-01-01',
  ],
  ...[
    "'it''s'",
    '"a\\n\\u00e9"',
    'git@host:a/{name}.git',
    'https://h/${T}',
    'a #b',
    'a#b',
    'é',
    '-',
    '- a',
    '*',
    '>=1',
    '<2',
  ],
  ...[
    '|\n      x\n      y',
    '>-\n      x\n\n      y',
    'a\n      b',
    '&x a',
    '!!str 1',
    '__proto__',
    '<<',
    '? a',
    '[]',
    '{}',
  ],
);
const flow = fc.oneof(
  scalar,
  fc.array(scalar, { maxLength: 3 }).map((items) => `[${items.join(', ')}]`),
  fc
    .array(fc.tuple(scalar, scalar), { maxLength: 2 })
    .map((pairs) => `{ ${pairs.map((pair) => pair.join(': ')).join(', ')} }`),
);
const entry = fc.oneof(
  fc.tuple(scalar, flow).map(([key, value]) => `${key}: ${value}`),
  fc.tuple(scalar, flow).map(([key, value]) => `list:\n  - ${value}\n  - key: ${key}`),
  fc.tuple(scalar, flow).map(([key, value]) => `map:\n  ${key}: ${value}`),
);

test('wherever both parsers read a text, they agree', () => {
  let compared = 0;
  fc.assert(
    fc.property(fc.array(entry, { minLength: 1, maxLength: 2 }), fc.constantFrom('\n', '\r\n'), (entries, lineEnd) => {
      const text = `${entries.join('\n')}\n`.replaceAll('\n', lineEnd);
      const plain = readPlainYaml(text);
      let full: unknown;
      try {
        full = plain && readYamlDocument({ file: 'x.yaml', text, form: PLAIN_TEXT }).value;
      } catch {
        return;
      }
      if (plain) compared++;
      expect(JSON.stringify(plain)).toBe(JSON.stringify(full));
    }),
    { numRuns: 3000 },
  );
  expect(compared).toBeGreaterThan(500);
});
