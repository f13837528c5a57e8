import type { CatalogPart, Column } from '../../model/catalog.js';
import { remember } from '../../model/collections.js';
import type { Entry, Field } from '../../model/entry.js';
import { asError, GatewayError, notFound, quote } from '../../model/errors.js';
import { findNamed } from '../../model/names.js';
import type { Events, FieldReader, Files, SourceClient, Writes } from '../../model/source.js';
import type { FieldDefinition } from '../../model/template.js';
import { downloadOf } from '../http/downloads.js';
import type { Api } from './api.js';
import { CatalogStream } from './catalog-stream.js';
import { modelOf, resourceToEntry } from './entries.js';
import { eventsOf } from './events.js';
import { addressOf } from './ids.js';
import { resourcesOf, type Model } from './models.js';
import { columnsFromRow } from './own-row.js';
import { Records } from './records.js';
import type { Resource } from './wire.js';
import { JamioWrites } from './writes.js';

export class JamioClient implements SourceClient {
  private readonly records: Records;
  private readonly resources = new Map<string, Promise<Resource | null>>();
  private readonly wholeEntries = new Map<string, Promise<Entry | null>>();
  private readonly sourceId: string;

  constructor(readonly api: Api) {
    this.records = new Records(api);
    this.sourceId = api.server.id;
  }

  get fields(): FieldReader {
    return {
      all: (entry) => this.allFields(entry),
      // Of a row, only declared fields are looked for: any other name would cost a call per row to find nothing.
      mayHave: ({ templateName }, name) => {
        const model = findNamed(this.api.server.models, templateName ?? '');
        return Promise.resolve(!model || findNamed(model.fields, name) !== undefined);
      },
    };
  }

  get files(): Files {
    return {
      list: ({ id }) => this.records.attachments(id),
      download: async (fileId) => {
        const values = addressOf(fileId);
        const reply = await this.api.send({
          purpose: 'ownRead',
          route: 'downloadAttachment',
          values,
          isDownload: true,
        });
        return downloadOf(this.sourceId, reply);
      },
    };
  }

  get writes(): Writes {
    return new JamioWrites(this.api, this.records, this);
  }

  get events(): Events {
    return eventsOf(this.api, this.records);
  }

  /** Jamio has no batch read, and a catalog cannot be filtered by id. */
  entries(ids: readonly string[]): Promise<(Entry | Error | null)[]> {
    return Promise.all(ids.map((id) => this.wholeEntry(id).catch(asError)));
  }

  /** Jamio does not say what a session may do. */
  async access(): Promise<null> {
    await this.api.checkCredential();
    return null;
  }

  templates(): Promise<readonly Model[]> {
    return Promise.resolve(this.api.server.models);
  }

  templateFields(template: string): Promise<readonly FieldDefinition[]> {
    const model = findNamed(this.api.server.models, template);
    if (model) return Promise.resolve(model.fields);
    const message = `The configuration of source "${this.sourceId}" does not declare the template ${quote(template)}.`;
    return Promise.reject(new GatewayError('UNSUPPORTED', message, { source: this.sourceId }));
  }

  async isWritable(entry: Entry, name: string): Promise<boolean> {
    const declared = findNamed(this.api.server.models, entry.templateName ?? '')?.fields ?? [];
    const field = findNamed(declared, name);
    const record = field && entry.kind === 'DOCUMENT' && (await this.resource(entry.id));
    const model = record && modelOf(record, this.api.server);
    if (!model) return false;
    const showsValue = async (): Promise<boolean> =>
      Boolean(findNamed(await this.allFields(entry), name)?.cells.length);
    return this.records.editorOf(entry.id, model, showsValue).canWrite(record, model, field);
  }

  streams(): CatalogStream[] {
    return this.api.server.models
      .filter(({ isInSearch }) => isInSearch)
      .map((model) => new CatalogStream(this.api, model));
  }

  catalogStream(part: CatalogPart, columns: readonly Column[]): CatalogStream {
    return new CatalogStream(
      this.api,
      findNamed(this.api.server.models, part.template ?? '') ?? resourcesOf(part, columns),
    );
  }

  async allFields(entry: Entry): Promise<Field[]> {
    const whole = await this.wholeEntry(entry.id);
    if (!whole) throw notFound(entry.id);
    // A catalog can have columns that its resources have no property for.
    const known = [...whole.fields, ...entry.fields.filter(({ name }) => !findNamed(whole.fields, name))];
    const model = findNamed(this.api.server.models, whole.templateName ?? '');
    if (whole.hasAllFields || !model) return known;
    const missing = model.fields.filter(({ name }) => !findNamed(known, name));
    const all = [...known, ...(await columnsFromRow(this.api, model, whole, missing))];
    return [...new Set([...model.fields.flatMap(({ name }) => findNamed(all, name) ?? []), ...all])];
  }

  wholeEntry(id: string): Promise<Entry | null> {
    return remember(this.wholeEntries, id, async () => {
      const resource = await this.resource(id);
      return resource && resourceToEntry(id, resource, this.api.server);
    });
  }

  private resource(id: string): Promise<Resource | null> {
    return remember(this.resources, id, () => this.records.read(id));
  }
}
