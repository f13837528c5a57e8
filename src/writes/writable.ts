import type { Entry } from '../model/entry.js';
import { findNamed } from '../model/names.js';
import type { Lookups } from '../query/lookups.js';
import { mayOnlyRead } from '../query/rights.js';
import { templateFieldsOf } from '../query/scopes.js';
import type { Formulas } from './formulas.js';

/** Whether the gateway takes a value for this field. It says nothing of the source. */
export function takesValueFor(
  lookups: Lookups,
  formulas: Formulas,
  { sourceId, templateName }: Pick<Entry, 'sourceId' | 'templateName'>,
  name: string,
): boolean {
  return !mayOnlyRead(lookups, sourceId) && !formulas.of(sourceId, templateName)?.isReadOnly(name);
}

/** Whether the source does too. The user's rights and locks play no part. */
export async function canWriteField(
  lookups: Lookups,
  formulas: Formulas,
  entry: Entry,
  name: string,
): Promise<boolean> {
  if (!takesValueFor(lookups, formulas, entry, name)) return false;
  const client = lookups.client(entry.sourceId);
  if (!client.writes) return false;
  return client.isWritable?.(entry, name) ?? !!findNamed(await templateFieldsOf(lookups, entry), name);
}
