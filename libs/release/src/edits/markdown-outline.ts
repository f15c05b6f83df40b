export const LINK_DEFINITION: RegExp = /^\[[^\]]+\]: /;

export interface Heading {
  /** The index of its line, and of the line after it; an underlined heading has two. */
  start: number;
  end: number;
  level: number;
  title: string;
}

/** The headings of a Markdown text in both styles, leaving out what stands in fenced code. */
export function headingsOf(lines: readonly string[]): Heading[] {
  const headings: Heading[] = [];
  let openFence: string | undefined;
  for (const [start, line] of lines.entries()) {
    const fence = /^ {0,3}(`{3,}|~{3,})/.exec(line)?.[1];
    if (openFence !== undefined || fence !== undefined) {
      openFence = openFence !== undefined && fence?.startsWith(openFence) ? undefined : (openFence ?? fence);
      continue;
    }
    const marks = /^(#{1,6})[ \t]/.exec(line)?.[1];
    const underline = /^(={2,}|-{2,})\s*$/.exec(lines[start + 1] ?? '')?.[1];
    if (marks) {
      headings.push({ start, end: start + 1, level: marks.length, title: line.slice(marks.length).trim() });
    } else if (underline && /^[^\s*+-]/.test(line) && !LINK_DEFINITION.test(line)) {
      headings.push({ start, end: start + 2, level: underline.startsWith('=') ? 1 : 2, title: line.trim() });
    }
  }
  return headings;
}
