import type { Field } from '../model/entry.js';
import { findNamed } from '../model/names.js';
import { cascadingIn, type FieldChoices, type FieldDefinition } from '../model/template.js';
import type { Cell } from '../model/values.js';
import type { Lookups } from '../query/lookups.js';
import type { FieldCheck } from './field-check.js';
import type { FieldWrite } from './prepare-fields.js';

/**
 * Checks the cascading values that a write gives, and the stored ones whose parent it changes. Resolves to `fields`,
 * with each choice as the source spells it. The source answers for one value of each parent, so a table takes a call
 * for each different row.
 */
export async function checkCascades(
  lookups: Lookups,
  { source, template, mode, placement }: FieldWrite,
  { definitions, fields }: { definitions: readonly FieldDefinition[]; fields: Field[] },
  check: FieldCheck,
): Promise<Field[]> {
  const cascading = cascadingIn(definitions);
  const given = cascading.filter(({ name }) => findNamed(fields, name));
  if (!template || given.length === 0) return fields;

  const stored = mode.type === 'merge' && given.length < cascading.length ? await lookups.fields(mode.entry) : [];
  const cellsOf = (name: string): readonly Cell[] => (findNamed(fields, name) ?? findNamed(stored, name))?.cells ?? [];
  const changes = (name: string): boolean =>
    JSON.stringify(cellsOf(name)) !== JSON.stringify(findNamed(stored, name)?.cells ?? []);
  const parents = cascading.filter(({ name }) => cascading.some(({ dependsOn }) => dependsOn?.includes(name)));
  const entryId = 'entry' in mode ? mode.entry.id : (placement?.parentId ?? undefined);
  const choicesIn = (row: number): Promise<FieldChoices[]> => {
    const values = parents.map(({ name, type, isMultiValue, defaultValue }) => {
      const filledIn = mode.type === 'merge' ? undefined : defaultValue;
      const cell = cellsOf(name)[isMultiValue ? row : 0] ?? filledIn ?? null;
      return { name, type, cells: [cell] };
    });
    const what = `choices ${JSON.stringify([template, values])}`;
    return lookups.once(
      what,
      `${source.id}:`,
      async (client) => (await client.choices?.(template, values, entryId)) ?? [],
    );
  };

  const spelled = new Map<string, Cell[]>();
  for (const definition of cascading) {
    const { name, type, dependsOn = [] } = definition;
    // How the source writes other types in a list of choices is not documented.
    if (type !== 'TEXT' || !(given.includes(definition) || dependsOn.some(changes))) continue;
    const cells = [...cellsOf(name)];
    for (const [row, cell] of cells.entries()) {
      const choices = cell === null ? undefined : findNamed(await choicesIn(row), name)?.choices;
      if (cell !== null && choices) cells[row] = check.choose(definition, cell, choices) ?? cell;
    }
    spelled.set(name, cells);
  }
  return fields.map((field) => ({ ...field, cells: spelled.get(field.name) ?? field.cells }));
}
