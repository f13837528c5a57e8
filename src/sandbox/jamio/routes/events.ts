import { z } from 'zod';
import { checked, ok, type Reply } from '../../http/messages.js';
import { jsonOf, type Context, type Route } from '../context.js';
import { TypeName } from '../model.js';
import { namedReference, typedObject } from '../values.js';

const customEvent = z.object({ ModelReference: namedReference, Fields: z.unknown().optional() });

export const eventRoutes: Route[] = [
  { on: 'POST Event/Custom', writes: true, handle: (context) => publish(context, jsonOf(context.request)) },
  {
    on: 'POST Event/Message',
    writes: true,
    handle: (context) => publish(context, typedObject(jsonOf(context.request), TypeName.customEvent, 'The message')),
  },
];

function publish({ store, session, request }: Context, json: unknown): Reply {
  const { ModelReference } = checked(customEvent, json);
  // The plainly parsed body, so that a test finds ordinary numbers in the published event.
  const { Fields } = request.body.value as { Fields?: unknown };
  const fields = Fields ? typedObject(Fields, TypeName.fields, 'Fields') : {};
  const name = store.eventModels.get(ModelReference.Url);
  if (name) store.events.push({ name, fields, by: session.account.username });
  return ok({ ResponseValue: name !== undefined });
}
