/** Where replicas agree on who may write to an entry. No method fails. */
export interface SharedLeases {
  /**
   * Takes a lease or renews it. `busy`: another holder has it, or asked first. `away`: the store is out of reach.
   * `marked`: taken, and an earlier holder left a mark that has not expired.
   */
  take(key: string, holder: string, leaseMs: number): Promise<'taken' | 'marked' | 'busy' | 'away'>;
  /** Leaves a mark for `markMs`, if that is not 0. A lease that expires leaves one too. */
  release(key: string, holder: string, markMs: number): Promise<void>;
}
