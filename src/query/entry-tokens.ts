import { CLOCK_TOKENS, type Pattern, type Scope } from '../expressions/index.js';
import type { Entry, Field } from '../model/entry.js';
import { findNamed, fold } from '../model/names.js';
import type { FieldDefinition } from '../model/template.js';
import type { FieldType } from '../model/values.js';
import type { Lookups } from './lookups.js';

/** The entry that a pattern speaks of. A write gives the name and folder that it sets, and a new entry has only those. */
export interface Subject {
  entry?: Entry;
  name?: string;
  /** Null on a source without folders. */
  parentId?: string | null;
}

type Property = 'name' | 'id' | 'path' | 'parentName' | 'createdAt' | 'modifiedAt' | 'createdBy';

const TOKENS: { property: Property; type: FieldType; names: string[] }[] = [
  { property: 'name', type: 'TEXT', names: ['Entry Name', 'Name'] },
  { property: 'id', type: 'TEXT', names: ['Entry ID', 'ID'] },
  { property: 'path', type: 'TEXT', names: ['Entry Path', 'Path'] },
  { property: 'parentName', type: 'TEXT', names: ['Parent Name', 'ParentName'] },
  { property: 'createdAt', type: 'DATE_TIME', names: ['Created', 'Creation Date', 'CreatedAt'] },
  { property: 'modifiedAt', type: 'DATE_TIME', names: ['Modified', 'Modification Date', 'ModifiedAt'] },
  { property: 'createdBy', type: 'TEXT', names: ['Creator', 'CreatedBy'] },
];
const TOKENS_BY_NAME = new Map(TOKENS.flatMap((token) => token.names.map((name) => [fold(name), token])));
const YIELDING_TO_BLANKS = new Set([...CLOCK_TOKENS, 'Parent Name', 'ParentName'].map(fold));

export function propertiesReadBy({ names }: Pattern): string[] {
  return names.flatMap((name) => TOKENS_BY_NAME.get(fold(name))?.property ?? []);
}

/** Whether even a blank field hides the token, if it is the template's own. A blank Date must not turn into today. */
export function yieldsToBlank(name: string): boolean {
  return YIELDING_TO_BLANKS.has(fold(name));
}

/** Reads the properties among `names`, and gives a function that adds them to a scope. A field of the same name wins. */
export async function readProperties(
  lookups: Lookups,
  names: readonly string[],
  subject: Subject,
  templateFields: readonly FieldDefinition[],
): Promise<(scope: Scope) => Scope> {
  const properties = new Map<string, Field>();
  for (const name of new Set(names.map(fold))) {
    const token = TOKENS_BY_NAME.get(name);
    const value = token && (await valueOf(token.property, subject, lookups));
    if (token && value !== undefined) properties.set(name, { name, type: token.type, cells: value ? [value] : [] });
  }
  const offered = TOKENS.filter(({ property }) => subject.entry ?? property === 'parentName');
  return (scope) => ({
    timeZone: scope.timeZone,
    now: scope.now,
    knownNames: () => [...scope.knownNames(), ...offered.flatMap((token) => token.names)],
    field(name) {
      const field = scope.field(name);
      // A repository may define a field called Name or Date, which hides the token only on entries that have it.
      if (field?.unreadable ?? field?.cells.length) return field;
      const property = properties.get(fold(name));
      if (!yieldsToBlank(name)) return property ?? field;
      return findNamed(templateFields, name) ? field : property;
    },
  });
}

/** Undefined for what a new entry does not have yet. */
async function valueOf(property: Property, subject: Subject, lookups: Lookups): Promise<string | null | undefined> {
  const { entry, name = entry?.name } = subject;
  if (property === 'name') return name;
  if (property === 'parentName') return (await parentPathOf(subject, lookups))?.split('\\').at(-1) ?? null;
  if (property !== 'path') return entry && lookups.property(entry, property);
  if (entry && subject.name === undefined && !subject.parentId) return lookups.path(entry);
  if (name === undefined) return undefined;
  const parentPath = await parentPathOf(subject, lookups);
  return parentPath === undefined ? null : `${parentPath}\\${name}`;
}

/** Without a backslash at its end. An entry's own path tells it even to a caller who may not open the folder. */
async function parentPathOf({ entry, parentId }: Subject, lookups: Lookups): Promise<string | undefined> {
  if (parentId) return (await lookups.path(await lookups.folder(parentId)))?.replace(/\\$/, '');
  const path = entry && (await lookups.path(entry));
  return path?.slice(0, path.lastIndexOf('\\'));
}
