/** A mark that says only that the entry may have changed. */
export const CHANGED = '?';

/** Where replicas agree on who may write to an entry. No method fails. */
export interface SharedLeases {
  /**
   * Takes a lease or renews it, and gives the mark that an earlier holder left. One that died left `CHANGED`.
   * `busy`: another holder has it, or asked first. `away`: the store is out of reach.
   */
  take(key: string, holder: string, leaseMs: number): Promise<{ mark?: string } | 'busy' | 'away'>;
  /** Without a mark, the earlier one stays. */
  release(key: string, holder: string, mark?: { text: string; lastsMs: number }): Promise<void>;
}
