import type { Field } from '../../model/entry.js';
import { findNamed } from '../../model/names.js';
import type { FieldChoices } from '../../model/template.js';
import type { Api } from './api.js';
import type { Definitions } from './definitions.js';
import { fromField } from './fields.js';
import { entryRoute, ROOT } from './ids.js';
import { dynamicChoices } from './wire.js';

/** The route wants an entry even for a new one. The vendor's own tests give it the root. */
export async function choicesOf(
  api: Api,
  definitions: Definitions,
  { template, fields, entryId = api.idOf(ROOT) }: { template: string; fields: readonly Field[]; entryId?: string },
): Promise<FieldChoices[]> {
  const { dialect, config } = api.server;
  const values = fields.flatMap((field) => {
    const [value] = fromField(field, config.timeZone).values;
    return value ? [[field.name, value] as const] : [];
  });
  const templateId = findNamed(await definitions.templates([template]), template)?.id;
  const route = entryRoute(entryId, `${dialect.fields}/GetDynamicFieldLogicValue`);
  const json = { templateId, fieldValues: Object.fromEntries(values) };
  const lists = await api.json({ method: 'POST', route, json }, dynamicChoices);
  // OData puts members of its own beside the lists.
  return Object.entries(lists).flatMap(([name, list]) =>
    Array.isArray(list) ? { name, choices: list.map((choice) => String(choice ?? '')).filter(Boolean) } : [],
  );
}
