import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linksOf } from './objects/commit';
import { decodePackets, encodePackets, separateBands } from './remote/pkt-line';
import { parseRefList } from './remote/ref-list';
import { parseSettings } from './remote/user-settings';
import { BatchParser } from './system/batch-parser';

const textOf = (characters: string, minLength = 0) => fc.string({ unit: fc.constantFrom(...characters), minLength });
const id = fc
  .constantFrom(20, 32)
  .chain((size) => fc.uint8Array({ minLength: size, maxLength: size }))
  .map((bytes) => Buffer.from(bytes).toString('hex'));

test('packets read back, and none of their beginnings passes for the whole', () => {
  fc.assert(
    fc.property(fc.array(textOf('0a \n\0é')), fc.nat(), (lines, cut) => {
      const bytes = encodePackets([...lines, null]);
      expect(decodePackets(bytes)?.map(String)).toEqual(lines);
      expect(decodePackets(bytes.subarray(0, cut % bytes.length))).toBeUndefined();
    }),
  );
});

test('each side band gets its own packets, in order', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom('\x01', '\x02', '\x03', 'N'), textOf('a\x01\né'))), (packets) => {
      const of = (bands: string) => packets.flatMap(([band, text]) => (bands.includes(band) ? [text] : [])).join('');
      const { data, messages } = separateBands(packets.map((packet) => Buffer.from(packet.join(''))));
      expect([data.toString(), messages]).toEqual([of('\x01'), of('\x02\x03')]);
    }),
  );
});

test('a list of refs gives its branches and tags, with what the tags peel to', () => {
  const name = fc
    .tuple(fc.constantFrom('heads', 'tags', 'pull'), textOf('a/-.{é', 1))
    .map((parts) => `refs/${parts.join('/')}`);
  const ref = fc.record({ name, id, peeled: fc.option(id, { nil: undefined }) });
  const refs = fc.uniqueArray(ref, { selector: (one) => one.name });
  fc.assert(
    fc.property(refs, fc.constantFrom(' ', '\t'), fc.constantFrom('', '\n', '\0atomic\n'), (list, gap, end) => {
      const lines = list.flatMap((one) => [
        `${one.id}${gap}${one.name}${end}`,
        ...(one.peeled ? [`${one.peeled}${gap}${one.name}^{}${end}`] : []),
      ]);
      const kept = list.filter((one) => !one.name.startsWith('refs/pull/'));
      expect([...parseRefList(lines)]).toEqual(kept.map(({ name: key, ...rest }) => [key, rest]));
    }),
  );
});

test("git's settings keep values of several lines", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(textOf('a.:/ ', 1), textOf('a=\n é'))), (settings) => {
      expect(parseSettings(settings.map(([key, value]) => `${key}\n${value}\0`).join(''))).toEqual(settings);
    }),
  );
});

test("a commit's links come from its headers, never from a signature or the message", () => {
  fc.assert(
    fc.property(id, fc.array(id), id, (tree, parents, other) => {
      const links = [`tree ${tree}`, ...parents.map((parent) => `parent ${parent}`)].join('\n');
      const content = Buffer.from(`${links}\ngpgsig x\n \n parent ${other}\n\nparent ${other}\n`);
      expect(linksOf({ id: other, type: 'commit', content })).toEqual({ id: other, tree, parents });
    }),
  );
});

test("cat-file's answers are the same wherever its output is cut", () => {
  const answers = fc.array(fc.tuple(id, fc.option(textOf('1 \n\0m'), { nil: undefined })));
  fc.assert(
    fc.property(answers, fc.integer({ min: 1, max: 90 }), (list, step) => {
      const output = Buffer.from(
        list
          .map(([name, text]) => (text === undefined ? `${name} missing\n` : `${name} ${text.length}\n${text}\n`))
          .join(''),
      );
      const received: unknown[] = [];
      const parser = new BatchParser((content, words) => received.push([words, content?.toString()]));
      for (let start = 0; start < output.length; start += step) parser.push(output.subarray(start, start + step));
      expect(received).toEqual(list);
    }),
  );
});
