import { badInput, quote } from '../../model/errors.js';
import { findNamed, suggest } from '../../model/names.js';
import type { Events } from '../../model/source.js';
import type { Api } from './api.js';
import { TYPE_NUMBERS } from './ids.js';
import { fieldsOf, type ModelField } from './models.js';
import { NOT_STORED, RecordEditor } from './record-editor.js';
import type { Records } from './records.js';
import { $TYPE, published } from './wire.js';

export function eventsOf(api: Api, records: Records): Events {
  const { id: source, config } = api.server;
  const events = Object.entries(config.events).map(([name, { model, fields }]) => ({
    name,
    model,
    fields: fieldsOf(fields),
  }));
  const eventNamed = (name: string): { name: string; model: string; fields: ModelField[] } => {
    const event = findNamed(events, name);
    if (event) return event;
    throw badInput(`Source "${source}" has no event ${quote(name)}.${suggest(name, Object.keys(config.events))}`, {
      source,
    });
  };

  return {
    fieldsOf: (name) => eventNamed(name).fields,
    async publish(name, fields) {
      const event = eventNamed(name);
      const json = {
        $type: $TYPE.event,
        ModelReference: { $type: $TYPE.reference, Name: event.name, Url: event.model, Type: TYPE_NUMBERS.Model },
        Fields: await new RecordEditor(api.server, records, NOT_STORED).dictionary(fields, event.fields),
      };
      return (await api.json({ purpose: 'write', method: 'POST', route: 'publishEvent', json }, published))
        .ResponseValue;
    },
  };
}
