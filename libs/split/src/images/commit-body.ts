/* Commits are handled as Latin-1 text, which gives one character for each byte, whatever their encoding. */

const PUNCTUATION = '.,:;<>"\\\'';
const NO_EMAIL = 'nobody@example.com';
const DATE = /^.\s*([+-]?\d+)(?:.([+-])([+-]?\d+))?/;

function isTrimmed(character: string): boolean {
  return character <= ' ' || PUNCTUATION.includes(character);
}

/** Angle brackets inside would make a commit that git calls broken. */
function cleanPart(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isTrimmed(text[start]!)) start++;
  while (start < end && isTrimmed(text[end - 1]!)) end--;
  return text.slice(start, end).replace(/[<>]/g, '');
}

/** As libgit2 writes dates: 32 bits of seconds, and UTC in place of a zone that cannot be. */
function cleanDate(text: string): string {
  const [, seconds = '0', sign, digits = '0'] = DATE.exec(text) ?? [];
  const stated = Math.abs(Number(digits));
  const zone = stated < 1500 && stated % 100 < 60 ? stated : 0;
  // Some old tools wrote `--700`.
  const isWest = zone > 0 && (sign === '-') !== digits.startsWith('-');
  return `${Number(seconds) >>> 0} ${isWest ? '-' : '+'}${String(zone).padStart(4, '0')}`;
}

function identityLine(header: string, role: 'author' | 'committer'): string {
  const start = header.indexOf(`\n${role} `);
  const line = start < 0 ? '' : header.slice(start + role.length + 2, header.indexOf('\n', start + 1));
  const open = line.lastIndexOf('<');
  const close = line.lastIndexOf('>');
  if (open < 0 || close < open) return `${role} ${cleanPart(line)} <${NO_EMAIL}> 0 +0000\n`;
  const email = cleanPart(line.slice(open + 1, close)) || NO_EMAIL;
  return `${role} ${cleanPart(line.slice(0, open))} <${email}> ${cleanDate(line.slice(close + 1))}\n`;
}

/** Git before 1.8.2 put the first paragraph on one line. A break in the last three bytes does not end it. */
function foldSubject(message: string): string {
  const text = message.replace(/^\n+/, '');
  const gap = /\n\n(?=[^]{2})|\r\n\r\n/.exec(text);
  const subject = text.slice(0, gap?.index).replace(/[\t\n\f\r ]+/g, (space) => {
    const lastBreak = space.lastIndexOf('\n');
    return lastBreak < 0 ? space : ` ${space.slice(lastBreak + 1)}`;
  });
  let end = subject.length;
  while (subject[end - 1] === ' ') end--;
  return `${subject.slice(0, end)}\n\n${gap ? text.slice(gap.index).replace(/^[\r\n]+/, '') : ''}`;
}

/** All that follows the parents in the image of a commit: author, committer and message. */
export function commitBody(source: Buffer): string {
  const text = source.toString('latin1');
  const gap = text.indexOf('\n\n');
  const header = gap < 0 ? `${text}\n` : text.slice(0, gap + 1);
  const nul = text.indexOf('\0', header.length);
  const message = text.slice(header.length + 1, nul < 0 ? undefined : nul);
  return `${identityLine(header, 'author')}${identityLine(header, 'committer')}\n${message}`;
}

/** A `commitBody` as the `<1.8.2` mode has it. */
export function foldedBody(body: string): string {
  const messageStart = body.indexOf('\n\n') + 2;
  return body.slice(0, messageStart) + foldSubject(body.slice(messageStart));
}
