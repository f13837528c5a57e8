import { parse } from 'lossless-json';
import { lookup } from 'mime-types';
import { z } from 'zod';
import type { IncomingFile } from '../../model/changes.js';
import { remember } from '../../model/collections.js';
import type { StoredFile } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import { joinId } from '../../model/ids.js';
import { isRecord } from '../../model/json.js';
import { fold, sameName } from '../../model/names.js';
import { headerOf } from '../http/exchange.js';
import { jsonIn, oddReply, outcomeUnknown, readJson } from '../http/failures.js';
import { multipart } from '../http/multipart.js';
import { responseValueOf, type Api, type Request } from './api.js';
import { addressOf, TYPE_NUMBERS } from './ids.js';
import type { Model } from './models.js';
import { NOT_STORED, RecordEditor, type Edit, type Json, type Original } from './record-editor.js';
import { $TYPE, attachments, resource, type Resource } from './wire.js';

const RECORD_URL = /\/((?!api\/)[^/]+)\/Data\/([^/?]+)$/i;
const RECORD_ID = /^[\dA-F-]{8,64}$/i;

/** Jamio's resources and their attachments, as they are on the wire. */
export class Records {
  private readonly draftFields = new Map<Model, Promise<Json>>();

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
  async create(model: Model, edit: Edit): Promise<string> {
    const { server } = this.api;
    const draft = await this.draftOf(model);
    draft.ModelReference ??= {
      $type: $TYPE.reference,
      Name: model.name,
      Url: model.modelUrl,
      Type: TYPE_NUMBERS.Model,
    };
    const json = await new RecordEditor(server, this, NOT_STORED).edited(draft, model, edit);
    const reply = await this.api.write({ method: 'POST', route: 'createData', json });

    // The reply may be the record, its id or its URL.
    const created = resource.safeParse(jsonIn(reply)).data;
    const value = z.string().safeParse(responseValueOf(reply)).data ?? '';
    const located = RECORD_URL.exec(headerOf(reply, 'location') ?? '') ?? RECORD_URL.exec(value);
    const drafted = z.string().safeParse(draft.RepositoryId).data;
    const repository = created?.RepositoryId ?? located?.[1] ?? server.config.repository ?? drafted;
    const id = created?.Id ?? located?.[2] ?? RECORD_ID.exec(value)?.[0];
    if (!repository || !id) throw outcomeUnknown(server.id, 'a reply that names no record');
    return joinId(server.id, `/${repository}/Data/${id}`);
  }

  /** Whether PUT merges or replaces is not documented, so the whole record goes back, with all that is not ours. */
  async update(id: string, model: Model | undefined, edit: Edit, showsValue: Original['showsValue']): Promise<void> {
    const values = addressOf(id);
    const record = await this.readExactly({ route: 'readData', values }, resource);
    let json: Json = {
      ...record,
      Name: edit.name ?? record.Name,
      Fields: { $type: $TYPE.fields, ...fieldsIn(record) },
    };
    if (model) json = await this.editorOf(id, model, showsValue).edited(record, model, edit);
    await this.api.write({ method: 'PUT', route: 'updateData', values, json });
  }

  editorOf(id: string, model: Model, showsValue: Original['showsValue']): RecordEditor {
    const draftFields = (): Promise<Json> =>
      remember(this.draftFields, model, () => this.draftOf(model).then(fieldsIn, noDraft));
    return new RecordEditor(this.api.server, this, { id, draftFields, showsValue });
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

  async attach(id: string, file: IncomingFile): Promise<void> {
    const values = { ...addressOf(id), fileName: file.name };
    // Should the server prefer the part's name, it gets the repair that it would make itself, and no escapes.
    const part = { name: 'file', file: { ...file, name: file.name.replace(/["\\\p{Cc}]/gu, '_') } };
    await this.api.write({ method: 'POST', route: 'uploadAttachment', values, ...multipart([part]) });
  }

  private draftOf({ modelUrl }: Model): Promise<Json> {
    return this.readExactly({ route: 'newData', values: { modelUrl } }, z.looseObject({}));
  }

  /** Every number keeps its digits, so that writing the record back changes none. */
  private async readExactly(request: Request, shape: z.ZodType): Promise<Json> {
    const reply = await this.api.send({ ...request, purpose: 'ownRead' });
    readJson(this.api.server.id, 'read', reply, shape);
    return parse(reply.text.replace(/^\uFEFF/, '')) as Json;
  }
}

function fieldsIn({ Fields }: Json): Json {
  return isRecord(Fields) ? Fields : {};
}

/** Someone who may change records need not be allowed to make one. */
function noDraft(error: unknown): Json {
  if (hasCode(error, 'FORBIDDEN', 'NOT_FOUND')) return {};
  throw error;
}
