import type { Entry, Field, Link } from '../../../model/entry.js';
import { quote } from '../../../model/errors.js';
import { sameName } from '../../../model/names.js';
import type { WriteProgress } from '../../write-progress.js';
import { hasLink, type Metadata } from '../metadata.js';

/**
 * A success does not prove that a change was stored, so each is looked for, and PARTIAL_WRITE if it is missing.
 * `replied` is the set as the write's own reply showed it. When that has the change, no call is needed.
 */
export class Confirmation {
  constructor(
    private readonly metadata: Metadata,
    private readonly progress: WriteProgress,
  ) {}

  /** What it read goes into the entry, to save the caller's own read of the fields. */
  async fields(written: readonly Field[], replied?: Field[]): Promise<Partial<Entry>> {
    if (written.length === 0) return {};
    const { metadata } = this;
    const problem = 'these fields do not hold what was written';
    const missing = (stored: Field[]): string[] => metadata.findUnstored(written, stored);
    const fields = await this.confirm(problem, missing, replied, () => metadata.fields());
    return fields === replied ? {} : { fields, hasAllFields: true };
  }

  async tags(added: readonly string[], removed: readonly string[] = [], replied?: string[]): Promise<void> {
    if (added.length + removed.length === 0) return;
    const has = (tags: readonly string[], tag: string): boolean => tags.some((other) => sameName(other, tag));
    const missing = (stored: string[]): string[] => unmet(added, removed, stored, has).map(quote);
    await this.confirm('these tags did not change', missing, replied, () => this.metadata.tags());
  }

  async links(added: readonly Link[], removed: readonly Link[], replied?: Link[]): Promise<void> {
    if (added.length + removed.length === 0) return;
    const missing = (stored: Link[]): string[] =>
      unmet(added, removed, stored, hasLink).map(({ label, entryId }) => `${quote(label)} ${entryId}`);
    await this.confirm('these links did not change', missing, replied, () => this.metadata.links());
  }

  private async confirm<T>(
    problem: string,
    missing: (stored: T) => string[],
    replied: T | undefined,
    read: () => Promise<T>,
  ): Promise<T> {
    const stored = replied && missing(replied).length === 0 ? replied : await this.progress.check(read);
    if (missing(stored).length > 0) throw this.progress.partial(`${problem}: ${missing(stored).join(', ')}.`);
    return stored;
  }
}

/** What is both added and removed may end either way. */
function unmet<T>(
  added: readonly T[],
  removed: readonly T[],
  stored: readonly T[],
  has: (items: readonly T[], item: T) => boolean,
): T[] {
  return [
    ...added.filter((item) => !has(stored, item) && !has(removed, item)),
    ...removed.filter((item) => has(stored, item) && !has(added, item)),
  ];
}
