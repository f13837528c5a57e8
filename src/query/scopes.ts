import { FieldScope, Layout, type Formula, type Pattern, type Scope } from '../expressions/index.js';
import type { Entry, Field } from '../model/entry.js';
import { hasCode } from '../model/errors.js';
import { fold } from '../model/names.js';
import type { FieldDefinition } from '../model/template.js';
import { isReference, type Cell } from '../model/values.js';
import { readProperties, yieldsToBlank } from './entry-tokens.js';
import type { Lookups } from './lookups.js';

const NO_DEFINITIONS: readonly FieldDefinition[] = [];
/** Asking for one field searches all of the source's, so past this many the entry is read whole. */
const MOST_SINGLE_FIELDS = 100;

/** The given fields; a defined one that is not among them is blank. */
export function scopeOf(fields: readonly Field[], definitions: readonly FieldDefinition[], timeZone: string): Scope {
  return new FieldScope(fields, definitions, timeZone);
}

export function formulaScope(lookups: Lookups, entry: Entry, formula: Formula): Promise<Scope> {
  if (formula.readsAnyField) return wholeScope(lookups, entry);
  return storedScope(lookups, entry, formula.fieldNames, formula.measuredNames);
}

export async function patternScope(lookups: Lookups, entry: Entry, { names, measuredNames }: Pattern): Promise<Scope> {
  const scope = await storedScope(lookups, entry, names, measuredNames);
  const isInDoubt = names.some((name) => yieldsToBlank(name) && scope.field(name)?.cells.length === 0);
  const own = isInDoubt ? await templateFieldsOf(lookups, entry) : NO_DEFINITIONS;
  return (await readProperties(lookups, names, { entry }, own))(scope);
}

/** A write gives a reference by its id alone, and an expression reads its name. Only the fields in `names` are read. */
export function withReferenceNames(
  lookups: Lookups,
  fields: readonly Field[],
  names: readonly string[],
): Promise<Field[]> {
  const wanted = new Set(names.map(fold));
  const named = async (cell: Cell): Promise<Cell> =>
    isReference(cell) && cell.name === '' ? { id: cell.id, name: (await lookups.existingEntry(cell.id)).name } : cell;
  return Promise.all(
    fields.map(async (field) =>
      field.type === 'REFERENCE' && wanted.has(fold(field.name))
        ? { ...field, cells: await Promise.all(field.cells.map(named)) }
        : field,
    ),
  );
}

/** The fields in `names`. Of those in `measured` it reads the whole table too, since only that tells how long they are. */
async function storedScope(
  lookups: Lookups,
  entry: Entry,
  names: readonly string[],
  measured: readonly string[],
): Promise<Scope> {
  if (names.length > MOST_SINGLE_FIELDS) return wholeScope(lookups, entry);
  const own = (await mayBeColumns(lookups, entry, measured)) ? await templateFieldsOf(lookups, entry) : NO_DEFINITIONS;
  const tables = new Set(measured.map((name) => Layout.of(own).columnsWith(name)));
  const wanted = new Set([...names, ...[...tables].flat().map(({ name }) => name)]);
  const found = await Promise.all([...wanted].map((name) => lookups.wholeField(entry, name)));
  const fields = found.filter((field) => field !== undefined);
  const scope = scopeOf(fields, own, lookups.source(entry.sourceId).timeZone);
  return fields.length < found.length ? withBlanks(scope, await definitionsFor(lookups, entry)) : scope;
}

async function wholeScope(lookups: Lookups, entry: Entry): Promise<Scope> {
  const [fields, own, all] = await Promise.all([
    lookups.fields(entry),
    templateFieldsOf(lookups, entry),
    definitionsFor(lookups, entry),
  ]);
  return withBlanks(scopeOf(fields, own, lookups.source(entry.sourceId).timeZone), all);
}

/** A source's own list of fields is at hand already, which a template's may not be. */
async function mayBeColumns(lookups: Lookups, entry: Entry, names: readonly string[]): Promise<boolean> {
  if (names.length === 0 || entry.templateName === null) return false;
  const layout = Layout.of(await definitionsFor(lookups, entry));
  return names.some((name) => layout.definition(name)?.isMultiValue);
}

function withBlanks(scope: Scope, definitions: readonly FieldDefinition[]): Scope {
  const blanks = scopeOf([], definitions, scope.timeZone);
  return {
    timeZone: scope.timeZone,
    now: scope.now,
    knownNames: () => [...scope.knownNames(), ...blanks.knownNames()],
    field: (name) => scope.field(name) ?? blanks.field(name),
  };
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
