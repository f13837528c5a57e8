import type { Field } from '../../model/entry.js';
import { badInput, hasCode, quote, unsupported, type GatewayError } from '../../model/errors.js';
import { localIdOf } from '../../model/ids.js';
import { isRecord } from '../../model/json.js';
import { findNamed, sameName } from '../../model/names.js';
import type { FieldDefinition } from '../../model/template.js';
import { isReference, textOf, type Reference } from '../../model/values.js';
import { addressOf, targetOf } from './ids.js';
import { elementsOf, itemsOf, withElements } from './lists.js';
import type { Model, ModelField } from './models.js';
import { keyIn, placeOf, valueAt } from './places.js';
import type { Records } from './records.js';
import type { Server } from './server.js';
import { fromValue } from './values.js';
import { $TYPE } from './wire.js';

export type Json = Record<string, unknown>;

export interface Edit {
  name?: string;
  fields: readonly Field[];
  /** Whether the model's other fields become blank. */
  clearsOthers?: boolean;
}

/** What is being edited: a stored record, a draft, or an event. Each function may cost a call. */
export interface Original {
  /** Empty when it has none yet. */
  id: string;
  /** The `Fields` of a new record of its model. */
  draftFields(): Promise<Json>;
  /** Whether its row shows a value in the column. */
  showsValue(field: ModelField): Promise<boolean>;
}

export const NOT_STORED: Original = {
  id: '',
  draftFields: () => Promise.resolve({}),
  showsValue: () => Promise.resolve(false),
};

/** Lays changes over a record's JSON, in the forms that the server itself used. What it cannot keep whole, it refuses. */
export class RecordEditor {
  constructor(
    private readonly server: Server,
    private readonly records: Records,
    private readonly original: Original,
  ) {}

  async edited(record: Json, model: Model, { name, fields, clearsOthers }: Edit): Promise<Json> {
    const stored = isRecord(record.Fields) ? record.Fields : {};
    const properties: Json = name === undefined ? {} : { Name: name };
    const custom: Field[] = [];
    for (const declared of model.fields) {
      const given = findNamed(fields, declared.name);
      const place = placeOf(declared, model, stored);
      const canBeBlank = place.in === 'fields' || (place.in === 'property' && place.key === 'Description');
      if (!given && !(clearsOthers && canBeBlank)) continue;

      const field = given ?? { name: declared.name, type: declared.type, cells: [] };
      const [value = null] = field.cells;
      if (place.in === 'property' && place.key !== 'Number') {
        const text = value === null ? null : textOf(value);
        if (place.key === 'Name' && (!text || text !== (name ?? text))) {
          throw badInput(
            `The field ${quote(field.name)} is the record's name, so it cannot be blank or differ from that.`,
          );
        }
        properties[place.key] = text;
      } else if (place.in === 'fields' || (place.in === 'unknown' && (await this.mayBeOmitted(declared, stored)))) {
        custom.push(field);
      } else {
        throw this.cannotWrite(field, 'the record has no such field, and Jamio fills a column of that kind by itself');
      }
    }
    return { ...record, ...properties, Fields: await this.dictionary(custom, model.fields, stored) };
  }

  /** Whether `edited` would take a value for the field. */
  async canWrite(record: Json, model: Model, field: ModelField): Promise<boolean> {
    if (record.Frozen) return false;
    const stored = isRecord(record.Fields) ? record.Fields : {};
    const place = placeOf(field, model, stored);
    if (place.in === 'fields') return !objectsIn(stored[place.key]).some(isStructure);
    if (place.in === 'property') return place.key !== 'Number';
    return place.in === 'unknown' && this.mayBeOmitted(field, stored);
  }

  /** A `Fields` object: `stored` with the given fields laid over it. The server reads `$type` only as the first key. */
  async dictionary(fields: readonly Field[], declared: readonly FieldDefinition[], stored: Json = {}): Promise<Json> {
    const dictionary: Json = { $type: $TYPE.fields, ...stored };
    for (const field of fields) {
      const key = keyIn(dictionary, field.name) ?? field.name;
      const before = dictionary[key];
      const values = await this.wireValues(field, before);
      const isList = findNamed(declared, field.name)?.isMultiValue ?? values.length > 1;
      if (elementsOf(before)) dictionary[key] = withElements(before, values);
      else if (!isList || (values.length === 0 && this.original.id)) dictionary[key] = values[0] ?? null;
      else dictionary[key] = withElements(valueAt(await this.original.draftFields(), key), values);
    }
    return dictionary;
  }

  /** Whether a field may be missing only because it is blank, on a server that leaves blanks out. */
  private async mayBeOmitted(field: ModelField, stored: Json): Promise<boolean> {
    if (showsBlanks(stored) || (await this.original.showsValue(field))) return false;
    const draft = await this.original.draftFields();
    return keyIn(draft, field.name) !== undefined || !showsBlanks(draft);
  }

  private wireValues(field: Field, before: unknown): Promise<unknown[]> {
    const held = objectsIn(before);
    if (field.cells.length > 0 && held.some(isStructure)) {
      throw this.cannotWrite(field, 'it holds a nested structure or a table');
    }
    return Promise.all(
      field.cells.map(async (cell) => {
        if (isReference(cell)) return this.wireReference(cell, field, held);
        return cell === null ? null : fromValue(cell, field.type, this.server.config.timeZone);
      }),
    );
  }

  /** Filters test a reference's name, so it is looked up. A reference to an entry may dangle, and then has none. */
  private async wireReference(target: Reference, field: Field, held: readonly Json[]): Promise<unknown> {
    const idOf = ({ Url, Type }: Json): string =>
      typeof Url === 'string' ? targetOf(Url, Type, this.original.id) : '';
    const unchanged = held.find((item) => sameName(idOf(item), localIdOf(target.id)));
    if (unchanged) return unchanged;
    if (held.some(({ Fields }) => isRecord(Fields))) {
      throw this.cannotWrite(field, 'it is an extended reference, whose own fields only Jamio can fill');
    }

    const reference = fromValue(target, 'REFERENCE', undefined) as Json;
    const { attachmentId } = addressOf(target.id);
    if (attachmentId) {
      const owner = target.id.slice(0, target.id.lastIndexOf('/Attachment/'));
      const file = (await this.records.attachments(owner)).find(({ id }) => sameName(id, target.id));
      if (!file) {
        throw badInput(`The field ${quote(field.name)} expects a file that exists, but got ${quote(target.id)}.`);
      }
      // The form of an attachment's URL is not documented, so that of another one of the same record is followed.
      const sibling = held.find((item) => idOf(item).startsWith(`${localIdOf(owner)}/Attachment/`))?.Url;
      const Url = typeof sibling === 'string' ? sibling.replace(/[^/]+$/, attachmentId) : reference.Url;
      return { ...reference, Name: file.name, Url };
    }
    const found = await this.records.read(target.id).catch((error: unknown) => {
      if (hasCode(error, 'FORBIDDEN')) return null;
      throw error;
    });
    return { ...reference, Name: found?.Name ?? target.name, Type: reference.Type || (found?.ObjectType ?? 0) };
  }

  private cannotWrite({ name }: Field, reason: string): GatewayError {
    return unsupported(this.server.id, `cannot write ${quote(name)}: ${reason}. Nothing was written.`);
  }
}

function showsBlanks(fields: Json): boolean {
  return Object.values(fields).includes(null);
}

function objectsIn(stored: unknown): Json[] {
  return [...itemsOf(stored), isRecord(stored) && stored.DefaultElement].filter(isRecord);
}

function isStructure(item: Json): boolean {
  return isRecord(item.Fields) && !('Url' in item);
}
