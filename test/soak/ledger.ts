import type { Memo, Shelf } from './shelves.js';
import type { Tally } from './tally.js';

const MAY_GO_EITHER_WAY = ['OUTCOME_UNKNOWN', 'PARTIAL_WRITE'];

export const ACKNOWLEDGED = 'acknowledged';

export interface Write {
  marker: string;
  operation: string;
  /** Whether a stored memo is all that was sent. */
  isWhole: (memo: Memo) => boolean;
  /** ACKNOWLEDGED or an error's code; nothing while the write is under way. */
  outcome?: string;
  /** One for each time that the store took it. */
  stored: { isWhole: boolean }[];
}

/** Every write: what its caller was told, and what the store really took. */
export class Ledger {
  private readonly writes = new Map<string, Write>();

  constructor(private readonly tally: Tally) {}

  begin(operation: string, isWhole: Write['isWhole']) {
    const write: Write = { marker: `write-${this.writes.size}`, operation, isWhole, stored: [] };
    this.writes.set(write.marker, write);
    return write;
  }

  stored(marker: string | undefined, memo: Memo) {
    const write = this.writes.get(marker!);
    if (write) write.stored.push({ isWhole: write.isWhole(memo) });
    else this.tally.violation('a stored write that nobody sent', memo);
  }

  /** Books what answered writes have left on a shelf and takes it off, so that the stores do not grow. */
  clear(shelf: Shelf) {
    for (const memo of shelf.memos()) {
      const write = this.writes.get(memo.name);
      if (write && !write.outcome) continue;
      this.stored(memo.name, memo);
      shelf.remove(memo);
    }
  }

  /** For when the gateway has exited, and nothing can arrive any more. Returns a count by outcome. */
  judge() {
    const rows = new Map<string, { Answer: string; Writes: number; Stored: number }>();
    for (const write of this.writes.values()) {
      const { marker, operation, outcome = 'none', stored } = write;
      const fault = faultOf(write);
      if (fault) this.tally.violation(`${operation}: ${fault}`, `${marker} was answered ${outcome}`);
      const { Writes = 0, Stored = 0 } = rows.get(outcome) ?? {};
      rows.set(outcome, { Answer: outcome, Writes: Writes + 1, Stored: Stored + stored.length });
    }
    return [...rows.values()];
  }
}

function faultOf({ outcome, stored }: Write) {
  if (stored.length > 1) return 'doubled';
  if (outcome === ACKNOWLEDGED && stored.length === 0) return 'acknowledged, but lost';
  if (outcome === ACKNOWLEDGED) return stored[0].isWhole ? undefined : 'acknowledged, but not stored as sent';
  if (outcome && stored.length > 0 && !MAY_GO_EITHER_WAY.includes(outcome)) return 'stored, but answered as failed';
}
