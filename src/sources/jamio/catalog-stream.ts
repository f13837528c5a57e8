import { stringify } from 'lossless-json';
import type { Condition } from '../../model/condition.js';
import { GatewayError, hasCode, quote, unsupported } from '../../model/errors.js';
import type { CommonTest, SortKey, Subject } from '../../model/filter.js';
import { parseJson } from '../../model/json.js';
import { findNamed, sameName } from '../../model/names.js';
import {
  atMost,
  exactly,
  type PreparedQuery,
  type RowReader,
  type Sorting,
  type Stream,
  type Translation,
} from '../../model/stream.js';
import type { Api } from './api.js';
import { keepsHistory, rowsToEntries } from './entries.js';
import { filterOf, translateComparison, type Clause } from './filter.js';
import type { Model, ModelField, Resources } from './models.js';
import { Pager } from './pager.js';
import { catalogPage, type CatalogPage } from './wire.js';

/** The records of a model, or the resources of a type. */
export type Listed = Model | Resources;

/** Where a catalog has a subject. */
type Whereabouts =
  | { in: 'column'; column: string }
  /** The rows have it, but only the gateway can test or sort it. */
  | { in: 'row' }
  | { in: 'nowhere' }
  | { in: 'record'; refusal: GatewayError };

export class CatalogStream implements Stream<Clause> {
  readonly name: string;
  readonly negates: boolean;
  readonly hasCallBudget: boolean;
  readonly readsSideBySide = true;
  readonly model?: Model;
  private readonly resourceType: string;
  /** With none, the server takes the type's own catalog. */
  private readonly catalog?: string;

  constructor(
    private readonly api: Api,
    readonly listed: Listed,
  ) {
    this.model = 'catalogUrl' in listed ? listed : undefined;
    this.name = 'catalogUrl' in listed ? listed.name : [listed.resourceType, listed.catalog].filter(Boolean).join(' ');
    this.resourceType = 'catalogUrl' in listed ? 'Data' : listed.resourceType;
    this.catalog = 'catalogUrl' in listed ? listed.catalogUrl : listed.catalog;
    this.negates = !api.server.config.evaluateInGateway.includes('negation');
    this.hasCallBudget = api.server.upstream.hasCallBudget;
  }

  fields(): Promise<readonly ModelField[]> {
    return Promise.resolve(this.listed.fields);
  }

  translate(test: CommonTest): Promise<Translation<Clause>> {
    return Promise.resolve(this.translation(test));
  }

  sorting(order: readonly SortKey[]): Sorting {
    for (const { subject } of order) {
      const found = this.locate(subject);
      if (found.in === 'record') throw found.refusal;
    }
    if (this.api.server.config.evaluateInGateway.includes('ordering')) return 'none';
    if (order.length === 0) return 'natural';
    return this.orderingOf(order) ? 'firstKey' : 'none';
  }

  isConstant(subject: Subject): boolean {
    return (
      subject.property === 'kindRank' || subject.property === 'templateName' || this.locate(subject).in === 'nowhere'
    );
  }

  prepare(condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery {
    const body = {
      ModelUrl: this.catalog,
      Filter: typeof condition === 'boolean' ? undefined : filterOf(condition),
      OrderingCriteria: this.orderingOf(order),
    };
    return {
      sent: () => parseJson(stringify(body) ?? ''),
      open: () => this.open(body),
    };
  }

  /** One page as Jamio sends it. */
  async fetch(body: object): Promise<CatalogPage> {
    const route = this.model ? 'dataCatalog' : 'resourceCatalog';
    try {
      return await this.api.json(
        { method: 'POST', route, values: { type: this.resourceType }, json: body },
        catalogPage,
      );
    } catch (error) {
      if (!hasCode(error, 'NOT_FOUND')) throw error;
      const advice = `Check the catalog of ${quote(this.name)}, and \`routes.${route}\`, which the vendor does not confirm.`;
      throw new GatewayError('SOURCE_ERROR', `${error.message} ${advice}`, error.extensions);
    }
  }

  private open(body: object): RowReader {
    const { server } = this.api;
    const pager = new Pager(server.id, (page) => this.fetch({ ...body, ...page }));
    return {
      read: async (offset, count, earlier) => {
        const { start, rows, total } = await pager.read(offset, count, earlier);
        return {
          start,
          total,
          entries: rowsToEntries(rows, this.listed, this.model?.name ?? null, server),
        };
      },
      checkAffords: (rows) => server.upstream.checkAffordsScan(this.api.principal, pager.callsFor(rows)),
      close: () => Promise.resolve(),
    };
  }

  private translation(test: CommonTest): Translation<Clause> {
    switch (test.kind) {
      case 'compare':
      case 'filled': {
        const found = this.locate(test.subject);
        if (found.in === 'record') return { refusal: found.refusal };
        if (found.in === 'nowhere') return exactly(false);
        if (found.in === 'row' || test.kind === 'filled') return atMost(true);
        return translateComparison(found.column, test, this.api.server);
      }
      case 'entryKind':
        return exactly(test.is === (this.resourceType === 'Data' ? 'DOCUMENT' : 'RESOURCE'));
      case 'template':
        return exactly(this.model !== undefined && sameName(test.name, this.model.name));
      case 'text':
        return { refusal: this.cannotSearch('full text', 'Use `contains` on a field, or leave this source out.') };
      case 'tag':
      case 'inFolder':
        return exactly(false);
    }
  }

  /** The leading keys that Jamio can sort by. A row's own name it can test, but sorts by only as a column. */
  private orderingOf(order: readonly SortKey[]): Record<string, 'ASC' | 'DESC'> | undefined {
    const criteria = new Map<string, 'ASC' | 'DESC'>();
    for (const { subject, descending } of order) {
      const found = this.locate(subject);
      const isOwnName = subject.property === 'name' && !this.model?.nameColumn;
      if (found.in !== 'column' || isOwnName || ['TIME', 'REFERENCE'].includes(subject.type)) break;
      if (!criteria.has(found.column)) criteria.set(found.column, descending ? 'DESC' : 'ASC');
    }
    return criteria.size > 0 ? Object.fromEntries(criteria) : undefined;
  }

  private locate({ property, field, type }: Subject): Whereabouts {
    const { fields } = this.listed;
    const nameColumn = this.model?.nameColumn;
    // With a column that is called Name, only the setting `name` says which of the two that subject means.
    const isNameAmbiguous = nameColumn !== 'Name' && fields.some(({ column }) => column === 'Name');
    if (field) {
      const column = findNamed(fields, field.name)?.column;
      if (column === undefined) {
        return this.inRecord(`the field ${quote(field.name)}`, 'It is no column of its catalog.');
      }
      const isInDoubt = column === 'Name' && isNameAmbiguous;
      return field.isMultiValue || field.type !== type || isInDoubt ? { in: 'row' } : { in: 'column', column };
    }
    if (property === 'name') {
      return isNameAmbiguous && !nameColumn ? { in: 'row' } : { in: 'column', column: nameColumn ?? 'Name' };
    }
    const isHistory = property === 'createdAt' || property === 'modifiedAt' || property === 'createdBy';
    const timeColumn =
      property === 'createdAt' || property === 'modifiedAt' ? this.listed[property]?.column : undefined;
    if (timeColumn) return { in: 'column', column: timeColumn };
    const mayHaveIt = isHistory ? keepsHistory(this.resourceType) : this.resourceType === 'Data';
    if (property === 'pageCount' || !mayHaveIt) return { in: 'nowhere' };
    if (property !== 'createdAt' && property !== 'modifiedAt') {
      return this.inRecord(property, 'Its catalog does not show that.');
    }
    return this.inRecord(
      property,
      `Name the column for it as the ${this.model ? 'template' : 'catalog part'}'s \`${property}\`.`,
    );
  }

  private inRecord(what: string, advice: string): Whereabouts {
    return { in: 'record', refusal: this.cannotSearch(what, advice) };
  }

  private cannotSearch(what: string, advice: string): GatewayError {
    return unsupported(this.api.server.id, `cannot search or sort ${quote(this.name)} by ${what}. ${advice}`);
  }
}
