import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 100;

const NOT_ASCII = /\P{ASCII}/u;

/**
 * The form in which names of fields, templates and the like are compared: in any case, composed or not.
 * It keeps "Maße" and "Masse" apart, as one write must never reach both.
 */
export function fold(name: string): string {
  const lower = name.toLowerCase();
  if (!NOT_ASCII.test(lower)) return lower;
  // Lower-casing picks a sigma by its place in the word, so a part would differ from the whole. It leaves İ two dots.
  return lower.replaceAll('ς', 'σ').replaceAll('i\u0307', 'i').normalize();
}

/** The form in which a filter compares text. By way of the capitals, ß is ss, ı is i, and a ligature is its letters. */
export function foldText(text: string): string {
  return NOT_ASCII.test(text) ? fold(fold(text).toUpperCase()) : text.toLowerCase();
}

export function sameText(a: string, b: string): boolean {
  return a === b || foldText(a) === foldText(b);
}

/** A text, and the other ways to store it that a server which compares letter by letter would miss. */
export function spellingsOf(text: string): string[] {
  if (!NOT_ASCII.test(text)) return [text];
  const composed = text.normalize();
  const plain = composed.replaceAll('ß', 'ss').replaceAll('İ', 'I').replaceAll('ı', 'i');
  return [...new Set([text, ...[composed, plain].flatMap((one) => [one, one.normalize('NFD')])])];
}

export function sameName(a: string, b: string): boolean {
  return a === b || fold(a) === fold(b);
}

export function findNamed<T extends { name: string }>(items: readonly T[], name: string): T | undefined {
  // This runs for each cell of a list, so the usual case makes no closure.
  for (const item of items) if (item.name === name) return item;
  return findFolded(items, fold(name));
}

function findFolded<T extends { name: string }>(items: readonly T[], folded: string): T | undefined {
  return items.find(({ name }) => fold(name) === folded);
}

export function nearestNames(name: string, known: Iterable<string>, count = 3): string[] {
  const wanted = fold(name.slice(0, LONGEST_COMPARED));
  return [...new Set(known)]
    .map((candidate) => ({ candidate, edits: distance(wanted, fold(candidate)) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

/** A sentence to append to an "unknown name" message; empty when nothing is known. */
export function suggest(name: string, known: Iterable<string>, count = 3): string {
  const nearest = nearestNames(name, known, count).map((candidate) => JSON.stringify(candidate));
  return nearest.length > 0 ? ` Nearest: ${nearest.join(', ')}.` : '';
}
