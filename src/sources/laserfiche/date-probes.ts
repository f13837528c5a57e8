import { expect } from '../../model/checklist.js';
import { asError, hasCode } from '../../model/errors.js';
import type { FieldDefinition } from '../../model/template.js';
import { or, type Clause } from './search/command.js';
import { slashDay, type DateSettings } from './search/days.js';
import { bracketed } from './search/text.js';

/** Everything since a day, by one kind of date. */
type Since = (day: string) => Clause;
type Kinds = Record<string, Since>;

const since =
  (...keys: string[]): Since =>
  (day) =>
    or(keys.map((key) => `{${key}>="${day}"}`));

const VERSION_DATES: Kinds = { versions: since('LFVER:Modified') };
const CRITERIA_DATES: Kinds = {
  modifications: since('LF:Modified'),
  holds: since('LF:HoldDueDate'),
  records: since(
    'LFRM:ActualCutoffDate',
    'LFRM:EligibleForCutoff',
    'LFRM:NextReviewDate',
    'LFRM:LastReviewDate',
    'LFRM:DispEligibilityAction="U", EligibilityDate',
  ),
};

/** Tries each kind of date that the gateway sends, where no entry's own date is known to compare with. */
export class DateProbes {
  constructor(
    private readonly settings: DateSettings,
    private readonly findsAny: (command: Clause) => Promise<boolean>,
  ) {}

  asIso(definitions: readonly FieldDefinition[]): Promise<void> {
    const fields = ['DATE', 'DATE_TIME'].flatMap((type) => {
      const name = definitions.find(
        (field) => field.type === type && bracketed(field.name) === `[${field.name}]`,
      )?.name;
      return name ? [[`the field ${name}`, since(`[]:[${name}]`)] as const] : [];
    });
    return this.tryEach({ ...CRITERIA_DATES, ...Object.fromEntries(fields) }, (day) => day);
  }

  withSlashes(): Promise<void> {
    const others = this.settings.evaluateInGateway.includes('dates') ? CRITERIA_DATES : {};
    return this.tryEach({ ...VERSION_DATES, ...others }, (day) => slashDay(day, this.settings));
  }

  /**
   * With day and month swapped, 31 January is no date, and a server refuses it or finds nothing. The control is a date
   * that no server can misread: if that fares no better, the server lacks this search, or has no such dates.
   */
  private async tryEach(kinds: Kinds, write: (day: string) => string): Promise<void> {
    for (const [kind, clause] of Object.entries(kinds)) {
      const day = write('1900-01-31');
      const found = await this.outcomeOf(clause(day));
      if (found === true) continue;
      const control = await this.outcomeOf(clause('01/01/1900'));
      const outcome = found === false ? 'found nothing.' : `failed: ${found.message}`;
      expect(control instanceof Error || control === found, `For ${kind}, a search from "${day}" ${outcome}`);
    }
  }

  private outcomeOf(command: Clause): Promise<boolean | Error> {
    return this.findsAny(command).catch((error: unknown) => {
      if (hasCode(error, 'RATE_LIMITED', 'SOURCE_UNAVAILABLE', 'UNAUTHENTICATED')) throw error;
      return asError(error);
    });
  }
}
