import { z } from 'zod';
import { sameName } from '../../common/ordering.js';
import { fail, ok, type Reply } from '../../http/messages.js';
import { entryOf } from '../access.js';
import { bodyOf, type Context, type Route } from '../context.js';

const request = z.strictObject({ templateId: z.int(), fieldValues: z.record(z.string(), z.string()).nullish() });

export const dynamicFieldsRoute: Route = {
  v1: 'POST Entries/{entryId}/fields/GetDynamicFieldLogicValue',
  v2: 'POST Entries/{entryId}/Fields/GetDynamicFieldLogicValue',
  scope: 'Read',
  handle: listChoices,
};

/** A field has no choices until all its parents have a value. */
function listChoices(context: Context): Reply {
  const { templateId, fieldValues } = bodyOf(context, request);
  entryOf(context);
  const template = context.store.templates.all().find(({ id }) => id === templateId);
  const { fields = [], rows = [] } = (template ?? fail(404, `There is no template ${templateId}.`)).cascade ?? {};
  const lists = fields.map((name, column) => {
    const parents = fields.slice(0, column);
    const fitting = rows.filter((row) =>
      parents.every((parent, at) => sameName(row[at] ?? '', fieldValues?.[parent] ?? '')),
    );
    return [name, [...new Set(fitting.map((row) => row[column]))]] as const;
  });
  return ok(Object.fromEntries(lists));
}
