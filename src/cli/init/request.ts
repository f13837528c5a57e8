import type { z } from 'zod';
import { ConfigError } from '../../config/problems.js';
import { sourceId } from '../../config/schema.js';
import { httpUrl, oneOf, text, timeZone } from '../../config/settings.js';
import type { Credential } from '../../model/caller.js';
import { SOURCE_KINDS } from '../../sources/registry.js';
import type { Setup, SetupFlag, SetupFlags } from '../../sources/setup.js';
import type { Prompts } from './prompts.js';

export interface InitFlags extends SetupFlags {
  kind?: string;
  source?: string;
  url?: string;
  user?: string;
  token?: string;
}

export interface InitRequest {
  setup: Setup;
  id: string;
  url: string;
  flags: SetupFlags;
  credential: Credential;
}

const SETUPS = new Map(SOURCE_KINDS.flatMap(({ name, setup }) => (setup ? [[name, setup] as const] : [])));
const flagsOf = ({ required, optional }: Setup): SetupFlag[] => [
  ...(Object.keys(required) as SetupFlag[]),
  ...optional,
];
const SETUP_FLAGS = [...new Set([...SETUPS.values()].flatMap(flagsOf))];
/** The padding at the end of a token is no such prefix. */
const SOURCE_PREFIX = /^([a-z0-9][a-z0-9-]*)=(?=[^=])/;

/** What the flags say, and the answers to questions for the rest. Without `prompts`, what is missing is an error. */
export async function requestOf(given: InitFlags, prompts?: Prompts): Promise<InitRequest> {
  const answers = new Answers(prompts);
  const [kind, setup] = await kindOf(given, answers);
  const foreign = SETUP_FLAGS.find((flag) => given[flag] !== undefined && !flagsOf(setup).includes(flag));
  if (foreign) throw new ConfigError(`${spelt(foreign)} does not go with --kind ${kind}.`);
  if (given.user !== undefined && given.token !== undefined) throw new ConfigError('Give --user or --token, not both.');

  const [prefix = '', namedSource] = SOURCE_PREFIX.exec(given.user ?? given.token ?? '') ?? [];
  const id = await answers.get('source', sourceId, given.source ?? namedSource ?? setup.suggestedId);
  if (namedSource && namedSource !== id) {
    throw new ConfigError(`The credential is for another source than "${id}". Start it with ${id}=.`);
  }
  const url = await answers.get('url', httpUrl, given.url, `Address of the API, such as ${setup.exampleUrl}`);
  const flags = { ...given };
  if (given.timeZone !== undefined) flags.timeZone = await answers.get('timeZone', timeZone, given.timeZone);
  for (const [flag, question] of Object.entries(setup.required) as [SetupFlag, string][]) {
    if (given[flag] !== undefined) continue;
    const answer = await answers.get(flag, text, undefined, question);
    if (flag === 'catalog' || flag === 'template') flags[flag] = answer.split(/[\s,]+/);
    else flags[flag] = answer;
  }
  const [user, token] = [given.user?.slice(prefix.length), given.token?.slice(prefix.length)];
  return { setup, id, url, flags, credential: await credentialOf(id, user, token, prompts) };
}

/** The first kind that takes all the flags that were given. A user who gave none of them is asked. */
async function kindOf(given: InitFlags, answers: Answers): Promise<[string, Setup]> {
  const names = [...SETUPS.keys()];
  const used = SETUP_FLAGS.filter((flag) => given[flag] !== undefined);
  const [fitting = names[0]] = [...SETUPS].find(([, one]) => used.every((flag) => flagsOf(one).includes(flag))) ?? [];
  const isOpen = used.length === 0 && answers.canAsk;
  const question = `Kind of server, ${names.join(' or ')}`;
  const name = await answers.get('kind', oneOf(names), given.kind ?? (isOpen ? undefined : fitting), question, fitting);
  return [name, SETUPS.get(name) as Setup];
}

async function credentialOf(id: string, user?: string, token?: string, prompts?: Prompts): Promise<Credential> {
  const ask = (question: string, isHidden: boolean): Promise<string> => {
    if (prompts) return prompts.ask(question, isHidden);
    throw new ConfigError(`init needs --user ${id}=NAME:PASSWORD, or --token ${id}=TOKEN.`);
  };
  if (token === undefined) {
    const [name = '', ...rest] = user?.split(':') ?? [await ask('User name, or nothing to use a token', false)];
    const username = name.trim();
    if (username) {
      return { type: 'basic', username, password: rest.length > 0 ? rest.join(':') : await ask('Password', true) };
    }
  }
  const bearer = (token ?? (await ask('Access token', true))).trim().replace(/^Bearer +/i, '');
  if (!/^[\x21-\x7e]+$/.test(bearer)) throw new ConfigError('A token is one word of plain letters, digits and signs.');
  return { type: 'bearer', token: bearer };
}

class Answers {
  constructor(private readonly prompts?: Prompts) {}

  get canAsk(): boolean {
    return this.prompts !== undefined;
  }

  /** A flag's value has to fit. A question is put again until its answer does. */
  async get(flag: string, shape: z.ZodType<string>, given?: string, question = '', usual?: string): Promise<string> {
    if (given !== undefined) {
      const { data, error } = shape.safeParse(given, { reportInput: true });
      if (error) throw new ConfigError(`${spelt(flag)}: ${error.issues[0]?.message}.`);
      return data;
    }
    if (!this.prompts) throw new ConfigError(`init needs ${spelt(flag)}. ${question}.`);
    for (let complaint = ''; ;) {
      const answer = (await this.prompts.ask(`${complaint}${question}${usual ? ` [${usual}]` : ''}`)).trim();
      const { data, error } = shape.safeParse(answer || (usual ?? ''), { reportInput: true });
      if (!error) return data;
      complaint = `That does not fit: ${error.issues[0]?.message}.\n`;
    }
  }
}

function spelt(flag: string): string {
  return `--${flag.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
