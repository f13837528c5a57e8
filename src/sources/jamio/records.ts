import { parse } from 'lossless-json';
import { lookup } from 'mime-types';
import { z } from 'zod';
import type { IncomingFile } from '../../model/changes.js';
import type { Field, StoredFile } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import { joinId, localIdOf } from '../../model/ids.js';
import { isRecord } from '../../model/json.js';
import { findNamed, fold, sameName } from '../../model/names.js';
import type { FieldDefinition } from '../../model/template.js';
import { isReference, type Cell, type FieldType } from '../../model/values.js';
import { headerOf } from '../http/exchange.js';
import { jsonIn, oddReply, outcomeUnknown, readJson } from '../http/failures.js';
import { multipart } from '../http/multipart.js';
import type { Api, Request } from './api.js';
import { keyIn } from './entries.js';
import { addressOf } from './ids.js';
import type { Model } from './models.js';
import { fromValue } from './values.js';
import { $TYPE, attachments, resource, type Resource } from './wire.js';

type Json = Record<string, unknown>;

/** Jamio's resources and their attachments, as they are on the wire. */
export class Records {
  constructor(private readonly api: Api) {}

  /** Null when there is no such resource. */
  async read(id: string): Promise<Resource | null> {
    const values = addressOf(id);
    try {
      const found = await this.api.json(
        { route: values.type === 'Data' ? 'readData' : 'readResource', values },
        resource.nullable(),
      );
      if (found && !sameName(found.Id, values.id)) {
        throw oddReply(this.api.server.id, `another resource when asked for ${id}`);
      }
      return found;
    } catch (error) {
      if (hasCode(error, 'NOT_FOUND')) return null;
      throw error;
    }
  }

  /** Resolves to the new record's id. */
  async create(model: Model, name: string, fields: readonly Field[]): Promise<string> {
    const { id: source, config } = this.api.server;
    const draft = await this.readExactly({ route: 'newData', values: { modelUrl: model.modelUrl } }, z.looseObject({}));
    draft.ModelReference ??= { $type: $TYPE.reference, Name: model.name, Url: model.modelUrl, Type: 0 };
    const json = { ...draft, Name: name, Fields: await this.dictionary(fields, model.fields, draft.Fields) };
    const reply = await this.api.send({ purpose: 'write', method: 'POST', route: 'createData', json });

    const created = resource.safeParse(jsonIn(reply)).data;
    const [, locatedIn, locatedId] = /\/([^/]+)\/Data\/([^/?]+)$/.exec(headerOf(reply, 'location') ?? '') ?? [];
    const repository = created?.RepositoryId ?? config.repository ?? locatedIn;
    const id = created?.Id ?? locatedId;
    if (!repository || !id) throw outcomeUnknown(source, 'a reply that names no record');
    return joinId(source, `/${repository}/Data/${id}`);
  }

  /** Whether PUT merges or replaces is not documented, so the whole record goes back, with all that is not ours. */
  async update(
    id: string,
    name: string | undefined,
    fields: readonly Field[],
    declared: readonly FieldDefinition[],
  ): Promise<void> {
    const values = addressOf(id);
    const record = await this.readExactly({ route: 'readData', values }, resource);
    const json = {
      ...record,
      Name: name ?? record.Name,
      Fields: await this.dictionary(fields, declared, record.Fields),
    };
    await this.api.write({ method: 'PUT', route: 'updateData', values, json });
  }

  async attachments(id: string): Promise<StoredFile[]> {
    const listed = await this.api.json({ route: 'attachmentInfo', values: addressOf(id) }, attachments);
    return listed.map(({ AttachmentId, FileName, FileExtension, FileLength }) => {
      const suffix = FileExtension ? `.${FileExtension.replace(/^\./, '')}` : '';
      const base = FileName ?? AttachmentId;
      const name = fold(base).endsWith(fold(suffix)) ? base : base + suffix;
      // Jamio keeps no media type.
      return {
        id: `${id}/Attachment/${AttachmentId}`,
        name,
        size: FileLength ?? null,
        mediaType: lookup(name) || null,
      };
    });
  }

  attach(id: string, file: IncomingFile): Promise<void> {
    const values = { ...addressOf(id), fileName: file.name };
    // Should the server prefer the part's name, it gets the repair that it would make itself, and no escapes.
    const part = { name: 'file', file: { ...file, name: file.name.replace(/["\\\p{Cc}]/gu, '_') } };
    return this.api.write({ method: 'POST', route: 'uploadAttachment', values, ...multipart([part]) });
  }

  /** A `Fields` object: `stored` with the given fields laid over it. The server reads `$type` only as the first key. */
  async dictionary(fields: readonly Field[], declared: readonly FieldDefinition[], stored?: unknown): Promise<Json> {
    const dictionary: Json = { $type: $TYPE.fields, ...(isRecord(stored) && stored) };
    for (const { name, type, cells } of fields) {
      const key = keyIn(dictionary, name) ?? name;
      const values = await Promise.all(cells.map((cell) => this.wireValue(cell, type, [dictionary[key]].flat())));
      const isList = findNamed(declared, name)?.isMultiValue ?? values.length > 1;
      dictionary[key] = isList ? values : (values[0] ?? null);
    }
    return dictionary;
  }

  /** Filters test a reference's name, so it is looked up. A reference may dangle, and then has none. */
  private async wireValue(cell: Cell, type: FieldType, stored: unknown[]): Promise<unknown> {
    if (cell === null) return null;
    const { timeZone } = this.api.server.config;
    if (!isReference(cell)) return fromValue(cell, type, timeZone);
    const unchanged = stored.find((value) => isRecord(value) && value.Url === localIdOf(cell.id));
    if (unchanged) return unchanged;
    const target = await this.read(cell.id).catch((error: unknown) => {
      if (hasCode(error, 'FORBIDDEN')) return null;
      throw error;
    });
    const reference = fromValue({ ...cell, name: target?.Name ?? cell.name }, type, timeZone) as Json;
    return typeof target?.ObjectType === 'number' ? { ...reference, Type: target.ObjectType } : reference;
  }

  /** Every number keeps its digits, so that writing the record back changes none. */
  private async readExactly(request: Request, shape: z.ZodType): Promise<Json> {
    const reply = await this.api.send({ ...request, purpose: 'ownRead' });
    readJson(this.api.server.id, 'read', reply, shape);
    return parse(reply.text.replace(/^\uFEFF/, '')) as Json;
  }
}
