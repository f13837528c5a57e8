export const ms = (value: number) => `${value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0)} ms`;
export const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
export const factor = (value: number) => `${value.toFixed(2)}x`;

export function heading(title: string) {
  console.log(`\n## ${title}`);
}

/** Prints a Markdown table, with the rows' keys as its columns. */
export function table(rows: Record<string, unknown>[]) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cells = [columns, ...rows.map((row) => columns.map((column) => String(row[column] ?? '')))];
  const widths = columns.map((_, index) => Math.max(...cells.map((line) => line[index].length)));
  const lines = cells.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log();
  for (const line of lines) console.log(`| ${line.map((cell, index) => cell.padEnd(widths[index])).join(' | ')} |`);
}

export function atMost(work: string, measured: number, limit: number, format: (value: number) => string) {
  return {
    Work: work,
    Measured: format(measured),
    'At most': format(limit),
    Target: measured <= limit ? 'met' : 'MISSED',
  };
}
