import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commitBody, foldedBody } from './commit-body';

const CLEAN = 'Contributor <contributor@example.org> 1700000000 +0100';

function rewrite({ author = CLEAN, headers = '', message = 'Fix\n', folds = false }) {
  const source = `tree ${'0'.repeat(40)}\nauthor ${author}\ncommitter ${CLEAN}\n${headers}\n${message}`;
  const body = commitBody(Buffer.from(source, 'latin1'));
  return folds ? foldedBody(body) : body;
}

test.each([
  [' "Contributor Jr." <;a@example.org,> 5 +0100', 'Contributor Jr <a@example.org> 5 +0100'],
  ['Contributor <> 5 -0000', 'Contributor <nobody@example.com> 5 +0000'],
  ['Contributor<a@example.org> 05 -530', 'Contributor <a@example.org> 5 -0530'],
  ['Contributor <a@example.org> 5 +051800', 'Contributor <a@example.org> 5 +0000'],
  ['Contributor <a@example.org> 5 --700', 'Contributor <a@example.org> 5 +0700'],
  ['Contributor <a@example.org> 5', 'Contributor <a@example.org> 5 +0000'],
  ['Contributor <a@example.org>', 'Contributor <a@example.org> 0 +0000'],
  ['Caf\xe9\xa0 <a@example.org> 5 +1400', 'Caf\xe9\xa0 <a@example.org> 5 +1400'],
  ['. <a@example.org> 5 +0100', ' <a@example.org> 5 +0100'],
  ['A <b> c <a@example.org> 5 +0100', 'A b c <a@example.org> 5 +0100'],
  ['No address', 'No address <nobody@example.com> 0 +0000'],
])('the author %j becomes %j', (author, expected) => {
  expect(rewrite({ author })).toBe(`author ${expected}\ncommitter ${CLEAN}\n\nFix\n`);
});

test('other headers go, and the message keeps its bytes', () => {
  const headers = 'encoding ISO-8859-1\ngpgsig one\n \n author x\nchange-id y\n';
  const message = '\n\nCaf\xe9 \r\n\r\n\xff\n\n\n';
  expect(rewrite({ headers, message })).toBe(`author ${CLEAN}\ncommitter ${CLEAN}\n\n${message}`);
});

test.each([
  ['One\n', 'One\n\n'],
  ['', '\n\n'],
  ['\nOne \n two\n\n\nBody\n\nMore\n', 'One  two\n\nBody\n\nMore\n'],
  ['One\r\ntwo\r\n\r\nBody\r\n', 'One two\n\nBody\r\n'],
  ['One\n\nx', 'One x\n\n'],
  ['One\xa0\n', 'One\xa0\n\n'],
])('the oldest mode folds %j to %j', (message, expected) => {
  expect(rewrite({ message, folds: true })).toBe(`author ${CLEAN}\ncommitter ${CLEAN}\n\n${expected}`);
});

test('any author line gives one that git can read', () => {
  const line = fc.string({ unit: fc.constantFrom(...'a <>+-09.\t\xe9') });
  fc.assert(
    fc.property(line, (author) => /^author [^<>\n]* <[^<>\n]+> \d+ [+-]\d{4}\ncommitter /.test(rewrite({ author }))),
  );
});
