import type { Entry } from '../model.js';
import { quotedValue, type Test } from './comparisons.js';
import { refuse, type Condition, type Query } from './syntax.js';
import { wildcardTest } from './wildcards.js';

/** The positions of the first and the last word of a hit. */
type Hit = [first: number, last: number];
type Finder = (words: string[]) => Hit[];

const WORD = /[\p{L}\p{N}\p{M}#$%&]+/gu;

export function documentText({ pages, file }: Entry): string {
  return [...pages.map(({ text }) => text), file?.text].filter(Boolean).join('\n');
}

/** A bare word, a quoted phrase or a proximity search, over a document's text. */
export function documentTextTest(query: Query): Test<Entry> {
  const find = finderOf(query);
  return (entry) => find(wordsOf(documentText(entry))).length > 0;
}

/** The value of a `~=` condition: every word, and every phrase in quotes, must be in one of the texts. */
export function wordsTest(condition: Condition): Test<(string | undefined)[]> {
  if (condition.operator !== '~=' && condition.operator !== '=') refuse(`${condition.name} takes ~=`);
  const terms = quotedValue(condition).match(/'.+?'(?=\s|$)|"[^"]+"|\S+/gs) ?? [];
  const finders = terms.filter((term) => patternsOf(term).length > 0).map(phraseFinder);
  return (texts) => {
    const wordLists = texts.map((text) => wordsOf(text ?? ''));
    return finders.length > 0 && finders.every((find) => wordLists.some((words) => find(words).length > 0));
  };
}

/** Where in a text the words of a search are, as offsets of characters, in order. */
export function placesIn(text: string, query: Query): { start: number; end: number }[] {
  const words = [...text.matchAll(WORD)];
  const hits = wantedWords(query).flatMap((wanted) => finderOf(wanted)(words.map(([word]) => word)));
  const ordered = [...new Map(hits).entries()].sort(([a], [b]) => a - b);
  return ordered.map(([first, last]) => ({
    start: words[first]?.index ?? 0,
    end: (words[last]?.index ?? 0) + (words[last]?.[0].length ?? 0),
  }));
}

function wantedWords(query: Query): Query[] {
  if (query.kind === 'phrase' || query.kind === 'near') return [query];
  if (!('operands' in query)) return [];
  return query.operands.slice(0, query.kind === 'except' ? 1 : undefined).flatMap(wantedWords);
}

function finderOf(query: Query): Finder {
  switch (query.kind) {
    case 'phrase':
      return phraseFinder(query.text);
    case 'near':
      return nearFinder(finderOf(query.left), finderOf(query.right), query.distance);
    case 'or':
    case 'and': {
      const finders = query.operands.map(finderOf);
      return (words) => {
        const hits = finders.map((find) => find(words));
        return query.kind === 'and' && hits.some(({ length }) => length === 0) ? [] : hits.flat();
      };
    }
    default:
      return refuse('only words and phrases can be near each other');
  }
}

function phraseFinder(phrase: string): Finder {
  const tests = patternsOf(phrase).map(wildcardTest);
  return (words) =>
    words.flatMap((_, first): Hit[] => {
      const last = first + tests.length - 1;
      const fits = last >= first && last < words.length && tests.every((test, n) => test(words[first + n] ?? ''));
      return fits ? [[first, last]] : [];
    });
}

function nearFinder(findLeft: Finder, findRight: Finder, distance: number): Finder {
  return (words) => {
    const rightHits = findRight(words);
    return findLeft(words).flatMap((left) =>
      rightHits.flatMap((right): Hit[] => {
        const between = Math.max(left[0], right[0]) - Math.min(left[1], right[1]) - 1;
        return between >= 0 && between <= distance ? [[Math.min(...left, ...right), Math.max(...left, ...right)]] : [];
      }),
    );
  };
}

function wordsOf(text: string): string[] {
  return text.match(WORD) ?? [];
}

function patternsOf(phrase: string): string[] {
  return phrase.match(/(?:[\p{L}\p{N}\p{M}#$%&*?]|\[[^\]]+\])+/gu) ?? [];
}
