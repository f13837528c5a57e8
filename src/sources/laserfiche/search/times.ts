import { LRUCache } from 'lru-cache';
import { allOf, leaf, type Condition } from '../../../model/condition.js';
import { NO_WANTS, type Entry } from '../../../model/entry.js';
import { hasCode } from '../../../model/errors.js';
import type { OrderOperator, Subject } from '../../../model/filter.js';
import { findNamed } from '../../../model/names.js';
import { atMost, exactly, type Bounds, type Comparisons } from '../../../model/stream.js';
import { addDays, toInstant, wallClock } from '../../../model/time.js';
import { textOf } from '../../../model/values.js';
import { steadyOffset } from '../../../model/zone-offsets.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { entryNumber } from '../ids.js';
import { and, or, type Clause } from './command.js';
import { simpleSearch } from './listing.js';
import { Projection } from './projection.js';

const KEEP_MS = 60 * 60_000;
const KEEP_DOUBT_MS = 60_000;

/** Whether a server reads a time of day in a search; with `wholeSeconds`, it also keeps no finer times. */
export type TimeSupport = 'wholeSeconds' | 'seconds' | 'none';

/** By search key. It says how the server reads a search, and nothing of anyone's entries. */
export type TimeSupportCache = LRUCache<string, TimeSupport>;

export function createTimeSupportCache(): TimeSupportCache {
  return new LRUCache({ max: 1000, ttl: KEEP_MS });
}

/**
 * Searches by one date-time: an entry's own, which is in UTC, or a field's, which is in the source's zone. No document
 * shows how a time of day is spelt, so one is sent only once the server has found a known entry by it. Only >= and < are
 * used: they mean the same whether a date or time stands for its first moment or for all of it.
 */
export class Times {
  private readonly zone: string;

  constructor(
    private readonly api: Api,
    private readonly definitions: Definitions,
    private readonly cache: TimeSupportCache,
    private readonly subject: Subject,
    private readonly key: string,
  ) {
    this.zone = subject.field ? api.server.config.timeZone : 'UTC';
  }

  async translate(operator: 'eq' | OrderOperator, instant: string): Promise<Bounds<Clause>> {
    if (operator === 'eq') {
      const [from, to] = [await this.translate('gte', instant), await this.translate('lte', instant)];
      const isExact = from.superset === from.subset && to.superset === to.subset && !this.subject.field?.isMultiValue;
      return (isExact ? exactly : atMost)(allOf([from.superset, to.superset]));
    }
    const [earlier, later] = await this.cutsAround(instant, operator === 'gt' || operator === 'lte');
    const isOnward = operator === 'gt' || operator === 'gte';
    const side = (cut: string | undefined, outOfRange: boolean): Condition<Clause> =>
      cut ? leaf(this.clause(isOnward ? '>=' : '<', cut)) : outOfRange;
    if (earlier && earlier === later) return exactly(side(earlier, true));
    return { superset: side(isOnward ? earlier : later, true), subset: side(isOnward ? later : earlier, false) };
  }

  /** Without a time of day a list can still be cut between days: just after 23:59:59, or just before 00:00:00. */
  async comparisons(): Promise<Comparisons<Clause>> {
    const bySeconds = (await this.support()) === 'wholeSeconds';
    const at = (day: string | undefined, time: string): string[] =>
      [toInstant(`${day}T${time}`, this.zone) ?? []].flat();
    return {
      // Where clocks change, a time that a zone skips is read as a later one.
      isExact: bySeconds && this.zone === 'UTC',
      compare: (operator, bound) => {
        const instant = toInstant(String(bound));
        if (!instant?.endsWith('.000Z')) return undefined;
        const cut = this.spelt(instant, Number(operator === 'gt' || operator === 'lte'));
        const isWritable = cut !== undefined && (bySeconds || !cut.includes(':'));
        return isWritable ? leaf(this.clause(operator.startsWith('gt') ? '>=' : '<', cut)) : undefined;
      },
      near: (value) => {
        const day = wallClock(String(value), this.zone).slice(0, 10);
        if (bySeconds) return [value];
        const starts = [day, addDays(day, 1)].flatMap((one) => at(one, '00:00:00'));
        return [...starts, ...[addDays(day, -1), day].flatMap((one) => at(one, '23:59:59'))];
      },
    };
  }

  /** Tries two known entries: the first has to be found by its own second, and the other must not be by any other. */
  async probe(): Promise<TimeSupport | undefined> {
    const { field } = this.subject;
    const projection = await Projection.of(this.api, this.definitions, {
      ...NO_WANTS,
      history: !field,
      fieldNames: field ? [field.name] : [],
    });
    const { entries } = await simpleSearch(projection, this.clause('>=', '1901-01-01'));
    const known = entries.flatMap((entry) => {
      const instant = this.instantOf(entry);
      const [from, to] = instant && this.isSteady(instant) ? [this.spelt(instant, 0), this.spelt(instant, 1)] : [];
      return instant && from && to ? { id: entry.id, instant, from, to } : [];
    });
    // An afternoon also shows whether the server has a 24-hour clock.
    const [wanted, other] = known.sort((a, b) => b.from.slice(11).localeCompare(a.from.slice(11)));
    if (!wanted?.from.includes(':') || !other) return undefined;

    const only = (id: string): Clause => `{LF:ID=${entryNumber(id)}}`;
    const command = or([
      and([only(wanted.id), this.clause('>=', wanted.from), this.clause('<', wanted.to)]),
      and([only(other.id), or([this.clause('<', other.from), this.clause('>=', other.to)])]),
    ]);
    const found = await simpleSearch(projection, command).catch((error: unknown) => {
      if (hasCode(error, 'BAD_USER_INPUT', 'SOURCE_ERROR')) return undefined;
      throw error;
    });
    if (found?.isCut) return undefined;
    if (found?.entries.length !== 1 || found.entries[0]?.id !== wanted.id) return 'none';
    return known.every(({ instant }) => instant.endsWith('.000Z')) ? 'wholeSeconds' : 'seconds';
  }

  private async support(): Promise<TimeSupport> {
    if (this.api.server.config.evaluateInGateway.includes('times')) return 'none';
    const known = this.cache.get(this.key);
    if (known) return known;
    const found = await this.probe();
    this.cache.set(this.key, found ?? 'none', {
      ttl: found && found !== 'none' ? KEEP_MS : KEEP_DOUBT_MS * (found ? 10 : 1),
    });
    return found ?? 'none';
  }

  /** The nearest places that can be written on either side of a cut just before the instant, or just after it. */
  private async cutsAround(instant: string, isAfter: boolean): Promise<(string | undefined)[]> {
    const day = instant.slice(0, 10);
    // Only v2 says that an entry's times are searched in UTC.
    const isUtc = !this.subject.field && !this.api.server.isV1;
    if (isUtc && !isAfter && instant.endsWith('T00:00:00.000Z')) return [day, day];

    const support = this.isSteady(instant) ? await this.support() : 'none';
    if (support === 'none') return isUtc ? [day, addDays(day, 1)] : [addDays(day, -1), addDays(day, 2)];
    const [second, next] = [this.spelt(instant, 0), this.spelt(instant, 1)];
    if (!instant.endsWith('.000Z')) return [second, next];
    return isAfter ? [support === 'wholeSeconds' ? next : second, next] : [second, second];
  }

  /** The start of the instant's second, or of a later one. Midnight is written as its date. */
  private spelt(instant: string, seconds: number): string | undefined {
    const moved = new Date(Date.parse(`${instant.slice(0, 19)}Z`) + seconds * 1000).toISOString();
    const clock = wallClock(moved, this.zone);
    return /^[1-9]\d{3}-/.test(clock) ? clock.replace('T00:00:00', '').replace('T', ' ') : undefined;
  }

  private isSteady(instant: string): boolean {
    return steadyOffset(Date.parse(instant), this.zone) !== undefined;
  }

  private instantOf(entry: Entry): string | undefined {
    const { property, field } = this.subject;
    if (!field) return (property === 'createdAt' ? entry.createdAt : entry.modifiedAt) ?? undefined;
    const { cells: [first] = [], isCut } = findNamed(entry.fields, field.name) ?? {};
    return first && !isCut ? textOf(first) : undefined;
  }

  private clause(symbol: '>=' | '<', when: string): Clause {
    return `{${this.key}${symbol}"${when}"}`;
  }
}
