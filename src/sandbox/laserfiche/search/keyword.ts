import type { Entry } from '../model.js';
import type { LaserficheDeviations } from '../settings.js';
import type { LaserficheStore } from '../store.js';
import { dateTest, isYes, numberTest, textTest, type Test } from './comparisons.js';
import { wordsTest } from './full-text.js';
import type { Condition } from './syntax.js';

export interface Scope {
  store: LaserficheStore;
  deviations: LaserficheDeviations;
}

export interface ClauseScope extends Scope {
  /** Takes the clause's other conditions of this name, such as `Type`, as options of the keyword. */
  options: (name: string) => Condition[];
}

export type Keyword<Subject = Entry> = (condition: Condition, scope: ClauseScope) => Test<Subject>;

type Getter<T, Subject> = (subject: Subject, store: LaserficheStore) => T | readonly T[];

/** These build the keywords that test one property. Where it has several values, any may pass. */

export function text<S = Entry>(get: Getter<string | undefined, S>): Keyword<S> {
  return anyValue(get, textTest);
}

export function number<S = Entry>(get: Getter<number, S>): Keyword<S> {
  return anyValue(get, numberTest);
}

export function date<S = Entry>(get: Getter<string | undefined, S>): Keyword<S> {
  return anyValue(get, dateTest);
}

export function words<S = Entry>(get: Getter<string | undefined, S>): Keyword<S> {
  return anyValue(get, (condition) => {
    const test = wordsTest(condition);
    return (value) => test([value]);
  });
}

export function yesOrNo(get: (entry: Entry) => boolean): Keyword {
  return (condition) => {
    const wanted = isYes(condition);
    return (entry) => get(entry) === wanted;
  };
}

/** Limits a keyword to some entries, so that `Img=N` finds no folder. */
export function among(applies: Test<Entry>, keyword: Keyword): Keyword {
  return (condition, scope) => {
    const test = keyword(condition, scope);
    return (entry) => applies(entry) && test(entry);
  };
}

function anyValue<T, S>(
  get: Getter<T, S>,
  testOf: (condition: Condition, deviations: LaserficheDeviations) => Test<T>,
): Keyword<S> {
  return (condition, { store, deviations }) => {
    const test = testOf(condition, deviations);
    return (subject) => {
      const value = get(subject, store);
      return Array.isArray(value) ? (value as T[]).some(test) : test(value as T);
    };
  };
}
