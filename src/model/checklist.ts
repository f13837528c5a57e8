import { asError } from './errors.js';

export interface Finding {
  check: string;
  outcome: 'passed' | 'failed' | 'skipped';
  detail?: string;
  /** What to change, when the check failed. */
  advice?: string;
}

/** Thrown by a check that the server's data gives no way to make. */
class CannotCheck extends Error {}

export function expect(holds: unknown, problem: string): asserts holds {
  if (!holds) throw new Error(problem);
}

export function needs<T>(sample: T | null | undefined, what: string): T {
  if (sample === null || sample === undefined) throw new CannotCheck(`The sample has no ${what}.`);
  return sample;
}

/** Collects what `doctor` finds. */
export class Checklist {
  readonly findings: Finding[] = [];

  /** A check fails by throwing, and may return a remark. Resolves to whether it passed. */
  async check(
    check: string,
    advice: string | ((error: Error) => string),
    run: () => Promise<string | void>,
  ): Promise<boolean> {
    try {
      this.findings.push({ check, outcome: 'passed', detail: (await run()) ?? undefined });
      return true;
    } catch (thrown) {
      const error = asError(thrown);
      const detail = error.message;
      if (error instanceof CannotCheck) this.findings.push({ check, outcome: 'skipped', detail });
      else {
        const change = typeof advice === 'string' ? advice : advice(error);
        this.findings.push({ check, outcome: 'failed', detail, advice: change });
      }
      return false;
    }
  }
}
