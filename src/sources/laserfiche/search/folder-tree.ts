import { allOf, anyOf, leaf, negate, type Condition } from '../../../model/condition.js';
import type { Entry } from '../../../model/entry.js';
import { atMost, type Bounds } from '../../../model/stream.js';
import type { Api } from '../api.js';
import { getEntry } from '../look-up.js';
import type { Clause } from './command.js';
import { lookIn } from './criteria.js';
import { FOLDERS } from './keys.js';
import { isWritablePath, patternOf } from './text.js';

const MOST_FOLDERS = 1000;
const DEEPEST = 20;
/** Each costs a call for its path. */
const MOST_NAMESAKES = 8;

/** All that a condition finds, or undefined if that is more than `limit`. */
export type FindAll = (condition: Condition<Clause>, limit: number) => Promise<Entry[] | undefined>;

/**
 * What is in a folder whose path cannot be written in a search. `ParentName` does take wildcards, so the folders below
 * it are found level by level, and then the entries whose parent has one of their names. Folders elsewhere may have
 * those names too: they are left out of the search where that is cheap, and every row is checked by its parent's id.
 */
export async function inUnwritableFolder(
  api: Api,
  { id, path, recursive }: { id: string; path: string; recursive: boolean },
  findAll: FindAll,
): Promise<Bounds<Clause>> {
  const { maxSearchLength, evaluateInGateway } = api.server.config;
  const segments = path.split('\\');
  const ancestor = segments
    .slice(
      0,
      segments.findIndex((name) => !isWritablePath(name)),
    )
    .join('\\');
  const nearby = ancestor.includes('\\') ? leaf(lookIn(ancestor, true)) : true;

  const folders = new Map([[id, segments.at(-1) ?? '']]);
  for (let level = [...folders.values()], depth = 0; recursive && level.length > 0; depth++) {
    const found = await findAll(allOf([nearby, leaf(FOLDERS), named('LF:ParentName', level)]), MOST_FOLDERS);
    const below = found?.filter((folder) => folders.has(folder.parentId ?? '') && !folders.has(folder.id)) ?? [];
    for (const folder of below) folders.set(folder.id, folder.name);
    level = below.map(({ name }) => name);
    const length = [...new Set(folders.values())].reduce((sum, name) => sum + name.length + 30, 0);
    if (!found || depth === DEEPEST || length > maxSearchLength / 2) return atMost(nearby);
  }

  const names = [...folders.values()];
  const namesakes = evaluateInGateway.includes('negation')
    ? []
    : await findAll(allOf([nearby, named('LF:Name', names, ', Type=F')]), folders.size + MOST_NAMESAKES);
  const paths = await Promise.all(
    (namesakes ?? []).filter((one) => !folders.has(one.id)).map((one) => pathOf(api, one)),
  );
  const elsewhere = paths.flatMap((other) => (other && isWritablePath(other) ? leaf(lookIn(other, false)) : []));
  return {
    ...atMost(allOf([nearby, named('LF:ParentName', names), negate(anyOf(elsewhere))])),
    passes: ({ parentId }) => folders.has(parentId ?? ''),
  };
}

function named(key: string, names: readonly string[], options = ''): Condition<Clause> {
  const patterns = new Set(names.map((name) => patternOf('eq', name, false).quoted));
  return anyOf([...patterns].map((pattern) => leaf(`{${key}=${pattern}${options}}`)));
}

async function pathOf(api: Api, { id, path }: Entry): Promise<string | null | undefined> {
  return path ?? (await getEntry(api, id))?.path;
}
