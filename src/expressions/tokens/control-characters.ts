/** A line break in any convention. It is written out as a line feed. */
export const ANY_LINE_BREAK = '#NEWLINE#';

export const CONTROL_CHARACTERS: ReadonlyMap<string, string> = new Map([
  ['#CR#', '\r'],
  ['#NL#', '\n'],
  ['#LF#', '\n'],
  ['#CRNL#', '\r\n'],
  ['#CRLF#', '\r\n'],
  ['#NLCR#', '\n\r'],
  ['#LFCR#', '\n\r'],
  ['#TAB#', '\t'],
  [ANY_LINE_BREAK, '\n'],
  ['#\\r#', '\r'],
  ['#\\t#', '\t'],
  ['#\\n#', '\n'],
  ['#\\r\\n#', '\r\n'],
  ['#\\n\\r#', '\n\r'],
]);

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
