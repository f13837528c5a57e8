import { compileFormulaSet } from '../expressions/index.js';
import type { Entry, Field } from '../model/entry.js';
import { badInput, hasCode, quote } from '../model/errors.js';
import { findNamed, sameName, suggest } from '../model/names.js';
import type { Source } from '../model/source.js';
import type { FieldDefinition } from '../model/template.js';
import { readableCells } from '../model/unreadable.js';
import { readProperties, type Subject } from '../query/entry-tokens.js';
import type { Lookups } from '../query/lookups.js';
import { withReferenceNames } from '../query/scopes.js';
import { checkCascades } from './cascades.js';
import { FieldCheck } from './field-check.js';
import { patternsIn, restates, type FieldInput } from './field-input.js';
import type { Formulas } from './formulas.js';

const NO_FORMULAS = compileFormulaSet({});

export interface FieldWrite {
  source: Source;
  /** The template that the entry will have, as the source spells it. */
  template?: string | null;
  inputs: readonly FieldInput[];
  /** The name and folder that the write sets, for tokens. */
  placement?: Omit<Subject, 'entry'>;
  /** What becomes of the values that the inputs do not name. */
  mode: { type: 'create' | 'preview' } | { type: 'merge' | 'replaceTemplate'; entry: Entry };
}

export interface PreparedFields {
  /** The given fields and the computed ones: all that has to be written. */
  fields: Field[];
  ownDefinitions: readonly FieldDefinition[];
  /** The template's first, then others that may be named. */
  definitions: readonly FieldDefinition[];
}

/** A template's name as its source spells it. */
export async function resolveTemplate(lookups: Lookups, source: Source, name: string): Promise<string> {
  // A template's id is as natural a thing to pass as its name.
  const plain = name.startsWith(`${source.id}:`) ? name.slice(source.id.length + 1) : name;
  const templates = await lookups.client(source.id).templates([plain]);
  const template = findNamed(templates, name) ?? findNamed(templates, plain);
  if (template) return template.name;
  const nearest = suggest(
    name,
    templates.map((known) => known.name),
  );
  throw badInput(`Source "${source.id}" has no template ${quote(name)}.${nearest}`, { source: source.id });
}

/**
 * Checks a write's values and applies its template's formulas. Writes nothing.
 * A form sends back what it read, which the rules of today may refuse, such as a choice that was since withdrawn.
 * Such a value is left as it is stored.
 */
export async function prepareFields(lookups: Lookups, formulas: Formulas, write: FieldWrite): Promise<PreparedFields> {
  try {
    return await prepareStrictly(lookups, formulas, write);
  } catch (error) {
    const { source, template, inputs, mode } = write;
    if (mode.type !== 'merge' || !hasCode(error, 'BAD_USER_INPUT')) throw error;
    const set = formulas.of(source.id, template);
    const refused = (error.extensions.problems ?? []).filter(({ field }) => !set?.isReadOnly(field));
    const suspects = inputs.filter(({ name }) => refused.some(({ field }) => sameName(field, name)));
    if (suspects.length === 0) throw error;
    const stored = await lookups.fields(mode.entry);
    const changed = suspects.filter((input) => !restates(input, findNamed(stored, input.name)));
    const rest = inputs.filter((input) => !suspects.includes(input) || findNamed(changed, input.name));
    if (rest.length === inputs.length) throw error;
    return prepareFields(lookups, formulas, { ...write, inputs: rest });
  }
}

async function prepareStrictly(lookups: Lookups, formulas: Formulas, write: FieldWrite): Promise<PreparedFields> {
  const { source, template, inputs, mode } = write;
  const client = lookups.client(source.id);
  const set = formulas.of(source.id, template) ?? NO_FORMULAS;
  const ownDefinitions = template ? await client.templateFields(template) : [];
  const patterns = patternsIn(inputs);
  const tokenNames = patterns.flatMap(({ pattern }) => pattern.names);
  const named = [...inputs.map(({ name }) => name), ...set.inputNames, ...set.targets, ...tokenNames];
  const foreign = named.filter((name) => !findNamed(ownDefinitions, name));
  const definitions = [
    ...ownDefinitions,
    ...(foreign.length > 0 ? await lookups.independentFields(source.id, foreign) : []),
  ];

  const check = new FieldCheck(source, definitions);
  const isComputed = (name: string): boolean => set.formulaOf(name) !== undefined || !!findNamed(patterns, name);
  const fields = check.read(inputs, (name) => set.isReadOnly(name));
  const computes = set.targets.length > 0 || patterns.length > 0;

  const keepsTemplate = mode.type === 'merge' && sameName(template ?? '', mode.entry.templateName ?? '');
  const used = formulas.namesUsedBy(source.id, template);
  let stored: readonly Field[] = [];
  if ('entry' in mode && (computes || (mode.type === 'merge' && !keepsTemplate))) {
    const isInHand = keepsTemplate && patterns.length === 0 && hasWhole(mode.entry, used, definitions);
    stored = isInHand ? mode.entry.fields : await lookups.fields(mode.entry);
  }
  const kept = stored.filter(
    ({ name }) => !findNamed(fields, name) && (mode.type === 'merge' || !findNamed(ownDefinitions, name)),
  );
  const namesUsed = used.some((name) => findNamed(inputs, name));
  // A value that cannot be read stops only the writes that have to compute with it.
  const unreadable = kept.find(
    ({ name, unreadable }) => unreadable && set.inputNames.some((one) => sameName(one, name)),
  );
  const skipsFormulas = unreadable && keepsTemplate && !namesUsed && patterns.length === 0;
  if (computes && !check.hasProblems && !skipsFormulas) {
    if (unreadable) readableCells(unreadable);
    const subject = { ...write.placement, entry: 'entry' in mode ? mode.entry : undefined };
    const computed = set.apply({
      definitions,
      fields: await withReferenceNames(lookups, [...fields, ...kept], [...set.inputNames, ...tokenNames]),
      supplied: fields.map(({ name }) => name),
      patterns,
      withProperties: await readProperties(lookups, tokenNames, subject, ownDefinitions),
      stored: keepsTemplate ? stored : undefined,
      timeZone: source.timeZone,
      now: new Date(),
    });
    // A value that was stored before its formula existed is not erased by a change to something else.
    const isNews = ({ name, cells }: Field): boolean => {
      const before = findNamed(kept, name);
      const differs = !!before?.unreadable || JSON.stringify(cells) !== JSON.stringify(before?.cells ?? []);
      return !!findNamed(patterns, name) || ((cells.length > 0 || namesUsed) && differs);
    };
    fields.push(...check.fit(computed.filter(isNews)));
  }

  const couldCompute = !check.hasProblems;
  for (const definition of mode.type === 'preview' ? [] : ownDefinitions) {
    const written = findNamed(fields, definition.name);
    const isAtStake =
      written ?? (!keepsTemplate && !definition.hasDefault && (couldCompute || !isComputed(definition.name)));
    if (definition.isRequired && isAtStake) check.require(definition, written ?? findNamed(kept, definition.name));
  }
  const checked = await checkCascades(lookups, write, { definitions: ownDefinitions, fields }, check);
  check.finish();
  return {
    fields: mode.type === 'merge' ? checked : checked.filter(({ cells }) => cells.length > 0),
    ownDefinitions,
    definitions,
  };
}

/** Whether the entry came with every value of these fields. A table's length depends on its other columns too. */
function hasWhole({ fields }: Entry, names: readonly string[], definitions: readonly FieldDefinition[]): boolean {
  return names.every((name) => {
    const [definition, field] = [findNamed(definitions, name), findNamed(fields, name)];
    return !definition || (field && !field.isCut && !definition.group);
  });
}
