import { remember } from '../../model/collections.js';

/** Serves its parties in turn, so that one with many items cannot starve one with few. Urgent items go first. */
export class FairQueue<Item extends { party: string; isUrgent: boolean }> {
  private readonly urgent: Item[] = [];
  private readonly lines = new Map<string, Item[]>();
  size = 0;

  add(item: Item): void {
    (item.isUrgent ? this.urgent : remember(this.lines, item.party, () => [])).push(item);
    this.size++;
  }

  remove(item: Item): void {
    const line = item.isUrgent ? this.urgent : this.lines.get(item.party);
    const index = line?.indexOf(item) ?? -1;
    if (!line || index < 0) return;
    line.splice(index, 1);
    if (!item.isUrgent && line.length === 0) this.lines.delete(item.party);
    this.size--;
  }

  items(): Item[] {
    return [...this.urgent, ...[...this.lines.values()].flat()];
  }

  takeNext(): Item | undefined {
    const item = this.urgent[0] ?? this.lines.values().next().value?.[0];
    if (!item) return undefined;
    this.remove(item);
    const rest = item.isUrgent ? undefined : this.lines.get(item.party);
    if (rest) {
      // A map keeps insertion order, so this sends the party to the back.
      this.lines.delete(item.party);
      this.lines.set(item.party, rest);
    }
    return item;
  }

  /** How many items would be served before a new one. */
  countAheadOf({ party, isUrgent }: Pick<Item, 'party' | 'isUrgent'>): number {
    let ahead = this.urgent.length;
    if (isUrgent) return ahead;
    const rounds = (this.lines.get(party)?.length ?? 0) + 1;
    for (const line of this.lines.values()) ahead += Math.min(line.length, rounds);
    return ahead;
  }
}
