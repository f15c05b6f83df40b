/** One word for a POSIX shell, whatever it holds. Only a flag keeps a bare `=`, which could else make an assignment. */
export function shellWord(text: string): string {
  return /^[\w%+,./:@-]+$|^--[\w%+,./:=@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
