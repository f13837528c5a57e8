import { z } from 'zod';
import { fieldType, oneOf, section, text } from '../../src/config/settings.js';
import type { Entry } from '../../src/model/entry.js';
import { joinId } from '../../src/model/ids.js';
import type { SourceClient } from '../../src/model/source.js';
import { atMost, type Stream } from '../../src/model/stream.js';
import { parseValue } from '../../src/model/values.js';
import type { SourceKind } from '../../src/sources/kind.js';

const settings = section({
  kind: oneOf(['memory']),
  template: text,
  fields: z.record(text, section({ type: fieldType, multiValue: z.boolean().default(false) })),
  rows: z.array(section({ name: text, createdAt: text, values: z.record(text, z.array(z.unknown())) })),
});
type Settings = z.output<typeof settings>;

/** The least that a kind can be: a read-only list, which its settings hold. */
export const memory: SourceKind<Settings> = {
  name: 'memory',
  description: 'A list in the configuration.',
  settings,
  create(id, config) {
    const client = clientOf(id, config);
    return {
      id,
      kind: 'memory',
      capabilities: [],
      timeZone: 'UTC',
      ids: { example: '1', isEntry: (localId) => /^\d+$/.test(localId) },
      clientFor(caller) {
        // A real kind hands the credential to its server, which judges it.
        caller.credentialFor(id);
        return client;
      },
    };
  },
};

function clientOf(sourceId: string, { template, fields, rows }: Settings): SourceClient {
  const definitions = Object.entries(fields).map(([name, { type, multiValue }]) => ({
    name,
    type,
    isMultiValue: multiValue,
    isRequired: false,
  }));
  const entries = rows.map(({ name, createdAt, values }, index): Entry => ({
    id: joinId(sourceId, index + 1),
    sourceId,
    kind: 'DOCUMENT',
    name,
    createdAt,
    parentId: null,
    templateName: template,
    hasAllFields: true,
    fields: definitions.map(({ name, type }) => ({
      name,
      type,
      cells: (values[name] ?? []).map((value) => parseValue(value, type, name)),
    })),
  }));

  const stream: Stream = {
    name: 'rows',
    negates: false,
    fields: async () => definitions,
    translate: async () => atMost(true),
    sorting: () => 'none',
    prepare: () => ({
      sent: () => null,
      open: () => ({ read: async () => ({ start: 0, entries, total: entries.length }), close: async () => {} }),
    }),
  };
  return {
    entries: async (ids) => ids.map((id) => entries.find((entry) => entry.id === id) ?? null),
    streams: () => [stream],
    templates: async () => [{ name: template, description: null }],
    templateFields: async () => definitions,
  };
}
