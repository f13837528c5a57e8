import type { Formula, Pattern, Scope } from '../expressions/index.js';
import type { Entry, Field } from '../model/entry.js';
import { hasCode } from '../model/errors.js';
import { findNamed, fold } from '../model/names.js';
import type { FieldDefinition } from '../model/template.js';
import type { FieldType } from '../model/values.js';
import type { Lookups } from './lookups.js';

/** The properties of an entry that a token can name. A field of the same name wins. */
const PROPERTY_TOKENS: {
  property: 'name' | 'id' | 'path' | 'createdAt' | 'modifiedAt' | 'createdBy';
  type: FieldType;
  names: string[];
}[] = [
  { property: 'name', type: 'TEXT', names: ['Entry Name', 'Name'] },
  { property: 'id', type: 'TEXT', names: ['Entry ID', 'ID'] },
  { property: 'path', type: 'TEXT', names: ['Entry Path', 'Path'] },
  { property: 'createdAt', type: 'DATE_TIME', names: ['Created', 'Creation Date', 'CreatedAt'] },
  { property: 'modifiedAt', type: 'DATE_TIME', names: ['Modified', 'Modification Date', 'ModifiedAt'] },
  { property: 'createdBy', type: 'TEXT', names: ['Creator', 'CreatedBy'] },
];

const TOKEN_NAMES = PROPERTY_TOKENS.flatMap(({ names }) => names);

function propertyNamed(name: string): (typeof PROPERTY_TOKENS)[number] | undefined {
  return PROPERTY_TOKENS.find(({ names }) => names.some((known) => fold(known) === fold(name)));
}

export function readsPath({ names }: Pattern): boolean {
  return names.some((name) => propertyNamed(name)?.property === 'path');
}

/** The given fields; a defined one that is not among them is blank. */
export function scopeOf(fields: readonly Field[], definitions: readonly FieldDefinition[], timeZone: string): Scope {
  return {
    timeZone,
    now: new Date(),
    knownNames: () => [...fields, ...definitions].map(({ name }) => name),
    field(name) {
      const field = findNamed(fields, name);
      const definition = field ? undefined : findNamed(definitions, name);
      return definition ? { name: definition.name, type: definition.type, cells: [] } : field;
    },
  };
}

export async function formulaScope(lookups: Lookups, entry: Entry, formula: Formula): Promise<Scope> {
  if (!formula.readsAnyField) return fieldScope(lookups, entry, formula.fieldNames);
  const [fields, definitions] = await Promise.all([lookups.fields(entry), definitionsFor(lookups, entry)]);
  return scopeOf(fields, definitions, lookups.source(entry.sourceId).timeZone);
}

export async function patternScope(lookups: Lookups, entry: Entry, { names }: Pattern): Promise<Scope> {
  const scope = await fieldScope(lookups, entry, names);
  const properties: Field[] = [];
  for (const name of names) {
    const token = propertyNamed(name);
    if (!token) continue;
    const value = await (token.property === 'path' ? lookups.path(entry) : lookups.property(entry, token.property));
    properties.push({ name, type: token.type, cells: value === null ? [] : [value] });
  }
  return {
    ...scope,
    knownNames: () => [...scope.knownNames(), ...TOKEN_NAMES],
    field(name) {
      const field = scope.field(name);
      // A repository may define a field called Name, which hides the property only on entries that have it.
      return field?.cells.length ? field : (findNamed(properties, name) ?? field);
    },
  };
}

async function fieldScope(lookups: Lookups, entry: Entry, names: readonly string[]): Promise<Scope> {
  const found = await Promise.all(names.map((name) => lookups.wholeField(entry, name)));
  const definitions = found.includes(undefined) ? await definitionsFor(lookups, entry) : [];
  const fields = found.filter((field) => field !== undefined);
  return scopeOf(fields, definitions, lookups.source(entry.sourceId).timeZone);
}

/** The fields that an entry could have. */
async function definitionsFor(lookups: Lookups, entry: Entry): Promise<readonly FieldDefinition[]> {
  const independent = await lookups.independentFields(entry.sourceId, []);
  return independent.length > 0 ? independent : templateFieldsOf(lookups, entry);
}

/** Empty when the entry has no template, or one that the gateway has no definition of. */
export async function templateFieldsOf(
  lookups: Lookups,
  { sourceId, templateName }: Entry,
): Promise<readonly FieldDefinition[]> {
  try {
    return templateName === null ? [] : await lookups.client(sourceId).templateFields(templateName);
  } catch (error) {
    if (hasCode(error, 'UNSUPPORTED', 'NOT_FOUND')) return [];
    throw error;
  }
}
