import { allOf, type Condition } from '../../../model/condition.js';
import type { Wants } from '../../../model/entry.js';
import { GatewayError } from '../../../model/errors.js';
import type { Property, SortKey, Test } from '../../../model/filter.js';
import {
  atMost,
  exactly,
  type Batch,
  type Bounds,
  type PreparedQuery,
  type RowReader,
  type Sorting,
  type Stream,
} from '../../../model/stream.js';
import type { FieldDefinition } from '../../../model/template.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { entryRoute } from '../ids.js';
import { commandOf, type Clause } from './command.js';
import { Listing, Projection, simpleSearch } from './listing.js';
import type { OpenSearch, OpenSearches } from './open-search.js';
import { Translator } from './translate.js';

const SIMPLE_SEARCH_ROWS = 100;
const SORT_KEYS: Partial<Record<Property, string>> = {
  name: 'name',
  createdAt: 'creationTime',
  modifiedAt: 'lastModifiedTime',
};

/** Everything in the repository that a search command matches. */
export class SearchStream implements Stream<Clause> {
  readonly name: string = 'search';
  readonly negates: boolean;
  private readonly translator: Translator;

  constructor(
    protected readonly api: Api,
    protected readonly definitions: Definitions,
    private readonly searches: OpenSearches,
  ) {
    this.negates = !api.server.config.evaluateInGateway.includes('negation');
    this.translator = new Translator(api.server, definitions);
  }

  fields(expected: readonly string[]): Promise<readonly FieldDefinition[]> {
    return this.definitions.fields(expected);
  }

  translate(test: Test): Promise<Bounds<Clause>> {
    return this.translator.translate(test);
  }

  sorting(order: readonly SortKey[]): Sorting {
    if (this.api.server.config.evaluateInGateway.includes('ordering')) return 'none';
    return order.every(({ subject }) => subject.property) ? 'total' : 'none';
  }

  prepare(condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery {
    return this.search(condition, order);
  }

  async probe(test: Test, condition: Condition<Clause>): Promise<{ query: PreparedQuery; isExact: boolean }> {
    const { superset, subset } = await this.translator.translate(test);
    return { query: this.search(allOf([condition, superset]), []), isExact: superset === subset };
  }

  protected project(wants: Wants, order: readonly SortKey[]): Promise<Projection> {
    const keys = order.flatMap(({ subject, descending }) => {
      const key = subject.property && SORT_KEYS[subject.property];
      return key ? `${key} ${descending ? 'desc' : 'asc'}` : [];
    });
    return Projection.of(this.api, this.definitions, wants, [...keys, 'id asc'].join(','));
  }

  private search(condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery {
    const command = commandOf(condition);
    const { id: source, config } = this.api.server;
    if (command.length > config.maxSearchLength) {
      const message =
        `The search for source "${source}" is ${command.length} characters long, ` +
        `and its maxSearchLength is ${config.maxSearchLength}. Use fewer tests.`;
      throw new GatewayError('TOO_LARGE', message, { source });
    }
    return { sent: () => command, open: (wants, lastTotal) => this.openSearch(command, wants, order, lastTotal) };
  }

  /** A simple search is one call, but stops at 100 rows. Past that it takes an async one, which is four. */
  private openSearch(command: string, wants: Wants, order: readonly SortKey[], lastTotal = 0): RowReader {
    let search: OpenSearch | undefined;
    let results: Listing | undefined;
    return {
      read: async (offset, count): Promise<Batch> => {
        if (!results) {
          const projection = await this.project(wants, order);
          const found = lastTotal > SIMPLE_SEARCH_ROWS ? undefined : await simpleSearch(projection, command);
          if (found && !found.isCut) return { start: 0, entries: found.entries, total: found.entries.length };
          search = await this.searches.open(this.api, command);
          results = new Listing(projection, search.resultsRoute);
        }
        return results.read(offset, count);
      },
      close: async () => search?.close(),
    };
  }
}

/** The children of one folder, from its listing: no search slot, no cap of 100, and no filter either. */
export class ChildrenStream extends SearchStream {
  override readonly name = 'children';

  constructor(
    private readonly folderId: string,
    ...parts: ConstructorParameters<typeof SearchStream>
  ) {
    super(...parts);
  }

  override translate(test: Test): Promise<Bounds<Clause>> {
    const isThisFolder = test.kind === 'inFolder' && test.folder.id === this.folderId;
    return Promise.resolve(isThisFolder ? exactly(true) : atMost(true));
  }

  override prepare(_condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery {
    const route = entryRoute(this.folderId, this.api.server.dialect.children);
    const open = (wants: Wants): RowReader => {
      let children: Listing | undefined;
      return {
        read: async (offset, count) => {
          children ??= new Listing(await this.project(wants, order), route);
          return children.read(offset, count);
        },
        close: () => Promise.resolve(),
      };
    };
    return { sent: () => `GET ${route}`, open };
  }
}
