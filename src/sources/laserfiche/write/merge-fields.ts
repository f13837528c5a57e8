import type { Field } from '../../../model/entry.js';
import { findNamed } from '../../../model/names.js';
import type { WriteProgress } from '../../write-progress.js';
import type { Definitions } from '../definitions.js';
import type { Metadata } from '../metadata.js';
import { Confirmation } from './confirmation.js';

interface Target {
  definitions: Definitions;
  metadata: Metadata;
  progress: WriteProgress;
}

/** Lays fields, and perhaps a template, over what is stored. Resolves to the fields that the reply shows. */
export async function mergeFields(
  { definitions, metadata, progress }: Target,
  template: string | undefined,
  fields: Field[],
): Promise<Field[] | undefined> {
  const changed = metadata.toRaw(fields);
  const stored = await progress.check(() => metadata.rawFields(), 'could not read the fields');
  if (template) {
    await progress.run('set the template', async () => {
      const own = (await definitions.templateFields(template)).flatMap(
        ({ name }) => findNamed(changed, name) ?? findNamed(stored, name) ?? [],
      );
      await metadata.putTemplate(template, own);
    });
  }
  // After a change of template this also brings back the values that only the old one had.
  const kept = template ? stored.filter(({ values }) => values.length > 0) : stored;
  const current = template ? await progress.check(() => metadata.rawFields(), 'could not read the fields') : [];
  const base = [...kept, ...current.filter(({ name }) => !findNamed(kept, name))];
  return progress.run('set the fields', () => metadata.putFields(base, changed));
}

/** The documents disagree on whether values that both templates have survive, so this looks, and mends. */
export async function replaceTemplate(target: Target, template: string, fields: Field[]): Promise<void> {
  const { definitions, metadata, progress } = target;
  const blanks = (await definitions.templateFields(template))
    .filter(({ name, hasDefault }) => !findNamed(fields, name) && !hasDefault)
    .map(({ name, type }) => ({ name, type, cells: [] }));
  const all = [...fields, ...blanks];
  await progress.run('set the template', () => metadata.putTemplate(template, metadata.toRaw(all)));
  const stored = await progress.check(() => metadata.fields());
  if (metadata.findUnstored(all, stored).length === 0) return;
  await new Confirmation(metadata, progress).fields(all, await mergeFields(target, undefined, all));
}
