import type { z } from 'zod';
import { suggest } from '../model/names.js';

export interface Problem {
  path: readonly PropertyKey[];
  message: string;
}

/** The configuration cannot be used. The message lists every reason, a line each. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  static listing(problems: readonly Problem[]): ConfigError {
    const lines = problems.map(({ path, message }) => `  ${path.map(String).join('.') || '(top level)'}: ${message}`);
    return new ConfigError(['The configuration is not valid:', ...lines].join('\n'));
  }
}

/** The problem, if `name` is no key of `known`. */
export function* checkKnown(what: string, name: string, known: object, path: Problem['path']): Generator<Problem> {
  if (Object.hasOwn(known, name)) return;
  yield { path, message: `there is no ${what} "${name}".${suggest(name, Object.keys(known), 1)}` };
}

const SHAPES: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
};

export function problemOf(issue: z.core.$ZodIssue): Problem {
  const { path, message } = issue;
  if (issue.code === 'invalid_key') return { path, message: `as a name, ${issue.issues[0]?.message}` };
  if (issue.code !== 'invalid_type' || message.startsWith('expected')) return { path, message };
  const expected = SHAPES[issue.expected] ?? issue.expected;
  return { path, message: `expected ${expected}, but ${describe(issue.input)}` };
}

/** The kind of a value and never the value, which may be a secret. */
function describe(input: unknown): string {
  if (input === undefined || input === null || input === '') return 'it is missing';
  if (Array.isArray(input)) return 'got a list';
  if (typeof input === 'object') return 'got a mapping (text that starts with { needs quotes)';
  return typeof input === 'string' ? 'got other text' : `got a ${typeof input}`;
}
