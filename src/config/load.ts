import { readFile } from 'node:fs/promises';
import { LineCounter, parseDocument, visit, type Node } from 'yaml';
import { asError } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import { crossCheck } from './cross-checks.js';
import { ConfigError, problemOf, type Problem } from './problems.js';
import { configSchema, type Config } from './schema.js';
import type { KindSettings } from './sources.js';

type Environment = Record<string, string | undefined>;

/** Reads a YAML or JSON file, and fills in each `${NAME}` and `${NAME:-default}`. `startGateway` checks the result. */
export function loadConfig(file: string, environment: Environment = process.env): Promise<unknown> {
  return loadPart(file, (settings) => settings, environment);
}

/** Only the variables in what `pick` takes of the file have to be set. */
export async function loadPart(
  file: string,
  pick: (settings: unknown) => unknown,
  environment: Environment = process.env,
): Promise<unknown> {
  const settings = pick(parseYaml(decode(await readBytes(file), file), file));
  const problems: Problem[] = [];
  const filled = fillVariables(settings, [], environment, problems);
  if (problems.length > 0) throw ConfigError.listing(problems);
  return filled;
}

/** Checks settings in the file's format, and adds the defaults. */
export function checkConfig(settings: unknown, kinds: readonly KindSettings[]): Config {
  const { data, error } = configSchema(kinds).safeParse(settings, { reportInput: true });
  if (error) throw ConfigError.listing(error.issues.map(problemOf));
  const problems = [...crossCheck(data, kinds)];
  if (problems.length > 0) throw ConfigError.listing(problems);
  return data;
}

async function readBytes(file: string): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const reason = isMissing ? 'there is no such file' : asError(error).message;
    throw new ConfigError(`Cannot read the configuration ${file}: ${reason}.`);
  }
}

function decode(bytes: Buffer, file: string): string {
  try {
    const content = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (content.includes('\0')) throw new Error('Not text.');
    return content.replace(/\r\n?/g, '\n').replaceAll('\x1a', '');
  } catch {
    const line =
      bytes
        .toString()
        .split('\n')
        .findIndex((content) => /[\uFFFD\0]/.test(content)) + 1;
    throw new ConfigError(`${file} is not UTF-8 or UTF-16 text (line ${line}). Save it as UTF-8.`);
  }
}

/** By the byte-order mark, or by where the zero byte of a first ASCII character is. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function parseYaml(content: string, file: string): unknown {
  const lineCounter = new LineCounter();
  // A pretty error, or the part of any error after its colon, would quote the file, and perhaps a password.
  const document = parseDocument(content, {
    schema: 'failsafe',
    customTags: ['null'],
    merge: true,
    prettyErrors: false,
    lineCounter,
  });
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    const cause = error.message.replace(/: .*/s, '');
    throw new ConfigError(
      `${file}, line ${line}, column ${col}: not valid YAML or JSON. ${cause}. ${hintFor(content)}`,
    );
  }
  if (!document.contents) throw new ConfigError(`${file} is empty. It needs at least \`sources\`.`);
  visit(document, {
    Alias(_, alias, ancestors) {
      if (!ancestors.includes(alias.resolve(document) as Node)) return;
      const { line } = lineCounter.linePos(alias.range?.[0] ?? 0);
      throw new ConfigError(`${file}, line ${line}: an alias stands inside the value that it names.`);
    },
  });
  try {
    return document.toJS();
  } catch (error) {
    if (/excessive alias/i.test(asError(error).message)) {
      throw new ConfigError(`${file} repeats its aliases too often.`);
    }
    throw new ConfigError(`${file} uses an alias that it does not define. A value that starts with * needs quotes.`);
  }
}

function hintFor(content: string): string {
  if (/^\s*```/m.test(content)) return 'Remove the ``` lines, which belong to Markdown.';
  if (/(^ *|:)\u00a0/m.test(content)) return 'The file has no-break spaces, as from a web page: make them plain ones.';
  return 'Check the indentation. A value that starts with a symbol, or holds ${…} inside { } or [ ], needs quotes.';
}

/** Runs on parsed values, so that nothing in a variable can be read as YAML. `$${` is a literal `${`. */
function fillVariables(value: unknown, path: PropertyKey[], environment: Environment, problems: Problem[]): unknown {
  const fill = (child: unknown, key: PropertyKey): unknown =>
    fillVariables(child, [...path, key], environment, problems);
  if (Array.isArray(value)) return value.map(fill);
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, fill(child, key)]));
  if (typeof value !== 'string') return value;

  return value.replace(/\$(\$?)\{([^}]*)\}/g, (whole, escape: string, inside: string) => {
    if (escape) return whole.slice(1);
    // A shell's `${NAME-default}` is left out: an unset `${LF-PASSWORD}` would silently become "PASSWORD".
    const [, name = inside, fallback] = /^(.*?):-(.*)$/s.exec(inside) ?? [];
    const found = environment[name];
    if (fallback?.includes('${')) problems.push({ path, message: `the default for ${name} cannot hold a variable` });
    if (fallback !== undefined) return found || fallback;
    const state = found === undefined ? 'not set' : 'empty';
    if (!found) problems.push({ path, message: `the environment variable ${name} is ${state}` });
    return found ?? '';
  });
}
