// RE2 matches in linear time, but its \b knows only ASCII letters, and its $ does not match before a last line feed as
// that of .NET does. Both look only at the characters next to them. So each character of the text is put between two
// marks that RE2 reads as .NET would read the character: "a" around a letter of any script, a line feed where a line
// begins or ends, and otherwise a space. "é!" becomes "aéa ! ". The translation steps over the marks, three characters
// for each one, so that the anchors always stand between two marks.
import { LRUCache } from 'lru-cache';
import type { RE2JS } from 're2js';
import { asError, badInput } from '../../../model/errors.js';
import { lazy } from '../../lazy.js';
import type { Budget } from '../../limits.js';
import { WORD } from './characters.js';
import type { Translation } from './translate.js';

const re2 = lazy<typeof import('re2js')>('re2js');

const WORD_CHARACTER = new RegExp(String.raw`[${WORD}]|\u200c|\u200d`, 'u');
const STEPS_PER_CHARACTER = 4;
const STEPS_PER_THREAD = 0.5;
/** Each thread copies the places of all groups as it goes. */
const GROUPS_PER_THREAD = 20;

/** A program takes memory in step with the work of compiling it. */
const programs = new LRUCache<string, RE2JS>({ maxSize: 2_000_000 });

/** Of each value, the first match, or its groups joined where there are any. Empty where there is no match. */
export function firstMatches(values: readonly string[], regex: Translation, budget: Budget): string[] {
  // Paid whether or not the program is at hand, so that the same input always ends the same way.
  budget.spend(regex.stepsToCompile);
  const threadSteps = regex.size * STEPS_PER_THREAD * (1 + regex.groups.length / GROUPS_PER_THREAD);
  for (const { length } of values) budget.spend((length + 1) * (STEPS_PER_CHARACTER + threadSteps));

  const program = programOf(regex);
  try {
    return values.map((value) => firstMatch(value, program, regex));
  } finally {
    program.reset();
  }
}

function programOf({ source, stepsToCompile }: Translation): RE2JS {
  const known = programs.get(source);
  if (known) return known;
  const program = compile(source);
  programs.set(source, program, { size: Math.ceil(stepsToCompile) + source.length + 1000 });
  return program;
}

function compile(source: string): RE2JS {
  const { RE2JS } = re2();
  try {
    return RE2JS.compile(`\\A(?:...)*?(${source})`, RE2JS.DOTALL);
  } catch (error) {
    throw badInput(`The regular expression cannot be used: ${asError(error).message}.`);
  }
}

function firstMatch(value: string, program: RE2JS, { groups, hasLineEnds }: Translation): string {
  const matcher = program.matcher(marked(value, hasLineEnds));
  if (!matcher.lookingAt()) return '';
  // Our own group, around the whole match, comes before the caller's.
  const parts = (groups.length > 0 ? groups : [0]).map((group) => matcher.group(group + 1) ?? '');
  return parts.join('').replace(/.(.)./gsu, '$1');
}

function marked(text: string, hasLineEnds: boolean): string {
  return text.replace(/./gsu, (character, index: number) => {
    if (character === '\n') return hasLineEnds || index === text.length - 1 ? '\n\n\n' : ' \n\n';
    return WORD_CHARACTER.test(character) ? `a${character}a` : ` ${character} `;
  });
}
