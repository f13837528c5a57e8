import { ERROR_CODES } from '../../src/model/errors.js';
import { table } from '../bench/report.js';
import { sum } from '../bench/statistics.js';

const EXAMPLES = 3;
const COMMONEST_MESSAGES = 15;

/** How each operation ended, and every promise that was broken. */
export class Tally {
  private readonly outcomes = new Map<string, Record<string, number>>();
  private readonly messages = new Map<string, number>();
  private readonly violations = new Map<string, string[]>();

  get isClean() {
    return this.violations.size === 0;
  }

  count(operation: string, outcome: string) {
    const counts = this.outcomes.get(operation) ?? { ok: 0 };
    this.outcomes.set(operation, { ...counts, [outcome]: (counts[outcome] ?? 0) + 1 });
  }

  /** Counts an answer under its first error's code. Any code outside the closed list is a violation. */
  answered(operation: string, errors: any[] = []) {
    this.count(operation, errors.length === 0 ? 'ok' : errors[0].extensions?.code);
    if (errors.length > 0) this.noteMessage(errors[0]);
    for (const error of errors) {
      if (!ERROR_CODES.includes(error.extensions?.code)) this.violation(`${operation}: an unlisted error`, error);
    }
  }

  successes(operation: string) {
    return this.outcomes.get(operation)?.ok ?? 0;
  }

  violation(kind: string, evidence: unknown) {
    const all = this.violations.get(kind) ?? [];
    all.push(typeof evidence === 'string' ? evidence : JSON.stringify(evidence));
    this.violations.set(kind, all);
  }

  printOutcomes() {
    const rows = [...this.outcomes].toSorted(([a], [b]) => a.localeCompare(b));
    const outcomes = new Set(rows.flatMap(([, counts]) => Object.keys(counts)));
    const totals = [...outcomes].map((outcome) => [outcome, sum(rows.map(([, counts]) => counts[outcome] ?? 0))]);
    table([
      ...rows.map(([Operation, counts]) => ({ Operation, ...counts })),
      { Operation: 'All', ...Object.fromEntries(totals) },
    ]);
  }

  printMessages() {
    const commonest = [...this.messages].toSorted(([, a], [, b]) => b - a).slice(0, COMMONEST_MESSAGES);
    if (commonest.length > 0) table(commonest.map(([message, Times]) => ({ Times, 'Commonest errors': message })));
  }

  printViolations() {
    if (this.isClean) console.log('\nNo violations.');
    for (const [kind, all] of this.violations) {
      console.log(`\nVIOLATION (${all.length}): ${kind}`);
      for (const evidence of all.slice(0, EXAMPLES)) console.log(`  ${evidence.slice(0, 400)}`);
    }
  }

  private noteMessage({ message, extensions }: any) {
    const withoutIds = `${extensions?.code}: ${message.replace(/\w{32}|\d{4,}|\d+(?= s\b)/g, 'N')}`.slice(0, 110);
    this.messages.set(withoutIds, (this.messages.get(withoutIds) ?? 0) + 1);
  }
}
