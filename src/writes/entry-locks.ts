/** Changes to one entry take turns. Many are a read and then a write, and side by side one would undo the other. */
export class EntryLocks {
  private readonly latest = new Map<string, Promise<unknown>>();

  async holding<T>(entryId: string, change: () => Promise<T>): Promise<T> {
    const result = (this.latest.get(entryId) ?? Promise.resolve()).then(change);
    const ended = result.catch(() => undefined);
    this.latest.set(entryId, ended);
    await ended;
    if (this.latest.get(entryId) === ended) this.latest.delete(entryId);
    return result;
  }
}
