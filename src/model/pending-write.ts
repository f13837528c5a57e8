/** One mutation's work on one entry, from its first read to its last. */
export class PendingWrite {
  /** The steps that have happened, in the past tense and without values. */
  readonly done: string[] = [];
  /** How long a call may wait for the source's budget while nothing is written yet. Default: the source's timeout. */
  patienceMs?: number;
  private readonly cleanUps: (() => void)[] = [];

  constructor(
    /** From the first call that changes something to the end. A source that knows better reserves its own number. */
    readonly expectedCalls: number,
    public entryId?: string,
  ) {}

  onEnd(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  end(): void {
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }
}
