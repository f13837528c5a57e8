import { allOf, type Condition } from '../../../model/condition.js';
import { NO_WANTS, type Entry, type Wants } from '../../../model/entry.js';
import { GatewayError } from '../../../model/errors.js';
import type { SortKey, Subject, Test } from '../../../model/filter.js';
import type {
  Batch,
  Bounds,
  Glance,
  PreparedQuery,
  RangeSearch,
  RowReader,
  Sorting,
  Stream,
} from '../../../model/stream.js';
import type { FieldDefinition } from '../../../model/template.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { commandOf, type Clause } from './command.js';
import { BY_ID, cutsOf } from './cuts.js';
import { Listing, simpleSearch } from './listing.js';
import { Projection } from './projection.js';
import type { OpenSearch } from './open-search.js';
import type { Searches } from './searches.js';
import { serverOrderOf, sortingOf } from './sort-keys.js';
import { Times } from './times.js';
import { Translator } from './translate.js';

const SIMPLE_SEARCH_ROWS = 100;

/** Everything in the repository that a search command matches. */
export class SearchStream implements Stream<Clause> {
  readonly name: string = 'search';
  readonly negates: boolean;
  readonly hasCallBudget: boolean;
  readonly ranges?: RangeSearch<Clause>;
  private readonly translator: Translator;

  constructor(
    private readonly api: Api,
    private readonly definitions: Definitions,
    private readonly searches: Searches,
  ) {
    const { config, upstream } = api.server;
    this.negates = !config.evaluateInGateway.includes('negation');
    this.hasCallBudget = upstream.hasCallBudget;
    this.translator = new Translator(api, definitions, this);
    // The rows without a value are found by negation.
    if (this.negates && !config.evaluateInGateway.includes('ranges')) this.ranges = this.rangeSearch();
  }

  fields(expected: readonly string[]): Promise<readonly FieldDefinition[]> {
    return this.definitions.fields(expected);
  }

  translate(test: Test): Promise<Bounds<Clause>> {
    return this.translator.translate(test);
  }

  sorting(order: readonly SortKey[], isLeadFilled = false): Sorting {
    return sortingOf(order, isLeadFilled, this.api.server);
  }

  prepare(condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery {
    const command = this.commandOf(condition);
    return { sent: () => command, open: (wants, lastTotal) => this.openSearch(command, wants, order, lastTotal) };
  }

  async probe(test: Test, condition: Condition<Clause>): Promise<{ query: PreparedQuery; isExact: boolean }> {
    const { superset, subset } = await this.translator.translate(test);
    return { query: this.prepare(allOf([condition, superset]), []), isExact: superset === subset };
  }

  project(wants: Wants, order: readonly SortKey[]): Promise<Projection> {
    return Projection.of(this.api, this.definitions, wants, serverOrderOf(order, this.api.server));
  }

  timesOf(subject: Subject, key: string): Times {
    return new Times(this.api, this.definitions, this.searches.timeSupport, subject, key);
  }

  /** Undefined when there are more than `limit`. */
  async findAll(condition: Condition<Clause>, limit: number): Promise<Entry[] | undefined> {
    const reader = this.prepare(condition, []).open({ ...NO_WANTS, path: true });
    const found: Entry[] = [];
    try {
      for (let total: number | undefined; found.length < (total ?? Infinity);) {
        const batch = await reader.read(found.length, limit + 1, 0);
        const more = batch.entries.slice(found.length - batch.start);
        found.push(...more);
        total = batch.total;
        if (Math.max(found.length, total ?? 0) > limit || (more.length === 0 && found.length !== total)) {
          return undefined;
        }
      }
      return found;
    } finally {
      await reader.close();
    }
  }

  private rangeSearch(): RangeSearch<Clause> {
    const { api, definitions, searches } = this;
    const own = (key: string): string => `${api.principal.key} ${key}`;
    return {
      glanceRows: SIMPLE_SEARCH_ROWS,
      glance: (condition, wants, highIdsFirst) => this.glance(condition, wants, highIdsFirst),
      cutsOf: (subject) => cutsOf(subject, api.server, definitions, (key) => this.timesOf(subject, key)),
      byId: () => Promise.resolve(BY_ID),
      hints: {
        get: (key) => searches.hints.get(own(key)),
        set: (key, hints) => void searches.hints.set(own(key), hints),
      },
    };
  }

  private async glance(condition: Condition<Clause>, wants: Wants, highIdsFirst: boolean): Promise<Glance> {
    const order = { $orderby: highIdsFirst ? 'id desc' : 'id asc' };
    const projection = await Projection.of(this.api, this.definitions, wants, order);
    const { entries, isCut } = await simpleSearch(projection, this.commandOf(condition));
    return { entries, isWhole: !isCut };
  }

  private commandOf(condition: Condition<Clause>): string {
    const command = commandOf(condition);
    const { id: source, config } = this.api.server;
    if (command.length <= config.maxSearchLength) return command;
    const message =
      `The search for source "${source}" is ${command.length} characters long, ` +
      `and its maxSearchLength is ${config.maxSearchLength}. Use fewer tests.`;
    throw new GatewayError('TOO_LARGE', message, { source });
  }

  /** A simple search is one call, but stops at 100 rows. Past that it takes an async one, which is four. */
  private openSearch(command: string, wants: Wants, order: readonly SortKey[], lastTotal = 0): RowReader {
    let search: OpenSearch | undefined;
    let results: Listing | undefined;
    return {
      read: async (offset, count, earlier): Promise<Batch> => {
        if (!results) {
          const projection = await this.project(wants, order);
          const found = lastTotal > SIMPLE_SEARCH_ROWS ? undefined : await simpleSearch(projection, command);
          if (found && !found.isCut) return { start: 0, entries: found.entries, total: found.entries.length };
          search = await this.searches.async.open(this.api, command);
          results = new Listing(projection, search.resultsRoute);
        }
        return results.read(offset, count, earlier);
      },
      checkAffords: (rows) => results?.checkAffords(rows),
      close: async () => search?.close(),
    };
  }
}
