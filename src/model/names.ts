import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 100;

/** The form in which text is compared: names and values alike ignore case. */
export function fold(text: string): string {
  // Lower-casing alone picks a sigma by its place in the word, so a part would differ from the whole.
  return text.toLowerCase().replaceAll('ς', 'σ');
}

export function sameName(a: string, b: string): boolean {
  return a === b || fold(a) === fold(b);
}

export function findNamed<T extends { name: string }>(items: readonly T[], name: string): T | undefined {
  return items.find((item) => item.name === name) ?? items.find((item) => sameName(item.name, name));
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
