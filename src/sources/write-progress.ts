import { asError, GatewayError } from '../model/errors.js';
import type { PendingWrite } from '../model/pending-write.js';

/** The steps of one write. Once any has happened, a failure is PARTIAL_WRITE and says which. */
export class WriteProgress {
  private readonly done: string[];

  constructor(
    private readonly sourceId: string,
    entryId?: string,
    /** Learns of each step, for the log. */
    private readonly write: Pick<PendingWrite, 'entryId' | 'done'> = { done: [] },
  ) {
    this.done = write.done;
    if (entryId) write.entryId = entryId;
  }

  get entryId(): string | undefined {
    return this.write.entryId;
  }

  set entryId(id: string) {
    this.write.entryId = id;
  }

  /** `step` is in the past tense: "set the tags". */
  async run<T>(step: string, work: () => Promise<T>): Promise<T> {
    const result = await this.check(work, `could not finish the step "${step}"`);
    this.did(step);
    return result;
  }

  did(step: string): void {
    this.done.push(step);
  }

  get stepCount(): number {
    return this.done.length;
  }

  /** For steps that have been undone. Returns them. */
  takeBackTo(stepCount: number): string[] {
    return this.done.splice(stepCount);
  }

  /** For work that changes nothing itself. */
  async check<T>(work: () => Promise<T>, what = 'could not confirm the result'): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (this.done.length === 0 || !(error instanceof GatewayError)) throw asError(error);
      if (error.code === 'PARTIAL_WRITE') throw error;
      throw this.partial(`${what}: ${error.message}`, error);
    }
  }

  partial(problem: string, cause?: GatewayError): GatewayError {
    const { sourceId: source, entryId, done } = this;
    const message = `The write to ${entryId} stopped halfway. It ${done.join(', ')}, but ${problem}`;
    const details = { source, entryId, done: [...done], upstream: cause?.extensions.upstream };
    return Object.assign(new GatewayError('PARTIAL_WRITE', message, details), { cause });
  }
}
