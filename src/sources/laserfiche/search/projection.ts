import { chunk } from '../../../model/collections.js';
import type { Entry, Field, Wants } from '../../../model/entry.js';
import { findNamed } from '../../../model/names.js';
import type { FieldDefinition } from '../../../model/template.js';
import type { Query } from '../../http/call.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { toEntry } from '../entries.js';
import { toField } from '../fields.js';
import type { WireEntry } from '../wire.js';
import type { ServerOrder } from './sort-keys.js';

const FIELDS_PER_CALL = 10;
const BASICS = 'id,name,entryType,parentId,templateName,targetId';
const HISTORY = 'creator,creationTime,lastModifiedTime';
const DETAILS = 'extension,isElectronicDocument,mimeType,pageCount,isCheckedOut,isUnderVersionControl';

/** What to ask of each row of a listing or search. */
export class Projection {
  private constructor(
    readonly api: Api,
    private readonly wants: Wants,
    /** One group for each call that a page takes. */
    readonly fieldGroups: FieldDefinition[][],
    readonly order?: ServerOrder,
  ) {}

  static async of(api: Api, definitions: Definitions, wants: Wants, order?: ServerOrder): Promise<Projection> {
    const groups = chunk(await definitions.fieldsNamed(wants.fieldNames), FIELDS_PER_CALL);
    return new Projection(api, wants, groups.length > 0 ? groups : [[]], order);
  }

  query(group: number): Query {
    const { history, path, documentDetails } = this.wants;
    const details = documentDetails && `${DETAILS},${this.api.server.dialect.fileSizeProperty}`;
    const $select = [BASICS, history && HISTORY, path && 'fullPath', details].filter(Boolean).join();
    return { $select, ...this.order, fields: this.fieldGroups[group]?.map(({ name }) => name) };
  }

  /** `pages` holds the same rows once for each group of fields. */
  entriesOf(pages: readonly WireEntry[][]): Entry[] {
    const [rows = []] = pages;
    const entries = rows.map((row) => toEntry(row, this.api.server));
    if (!this.wants.history) {
      for (const entry of entries) entry.createdAt = entry.createdBy = entry.modifiedAt = undefined;
    }
    pages.forEach((page, group) => {
      const asked = this.fieldGroups[group] ?? [];
      // A server that ignored the parameter must not make every field look blank.
      if (asked.length === 0 || !page.some((row) => row.fields)) return;
      const ownRows = page === rows ? rows : inOrderOf(rows, page);
      entries.forEach((entry, index) => {
        const row = ownRows[index];
        if (!row) return;
        const fields = this.fieldsOf(row, asked);
        entry.fields = entry.fields.length > 0 ? [...entry.fields, ...fields] : fields;
      });
    });
    return entries;
  }

  /** A field that the row leaves out is blank. */
  private fieldsOf(row: WireEntry, asked: readonly FieldDefinition[]): Field[] {
    const given = (row.fields ?? []).map((field) => toField(field, this.api.server));
    const isAsAsked = given.length === asked.length && given.every(({ name }, index) => name === asked[index]?.name);
    return isAsAsked ? given : asked.map(({ name, type }) => findNamed(given, name) ?? { name, type, cells: [] });
  }
}

/** The list may have changed between two calls. */
function inOrderOf(rows: readonly WireEntry[], others: readonly WireEntry[]): (WireEntry | undefined)[] {
  const byId = new Map(others.map((row) => [row.id, row]));
  return rows.map(({ id }) => byId.get(id));
}
