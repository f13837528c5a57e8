/** A map that forgets expired values, so that a long run does not grow without bound. */
export class ExpiringMap<V extends { expiresAt: number }> {
  private readonly items = new Map<string, V>();
  private nextSweep = 0;

  get(key: string): V | undefined {
    const value = this.items.get(key);
    return value && value.expiresAt > Date.now() ? value : undefined;
  }

  /** Gets a value that may be used only once. */
  take(key: string): V | undefined {
    const value = this.get(key);
    this.items.delete(key);
    return value;
  }

  set(key: string, value: V): void {
    if (Date.now() >= this.nextSweep) this.sweep();
    this.items.set(key, value);
  }

  delete(key: string): void {
    this.items.delete(key);
  }

  clear(): void {
    this.items.clear();
  }

  values(): V[] {
    this.sweep();
    return [...this.items.values()];
  }

  private sweep(): void {
    const now = Date.now();
    for (const [key, value] of this.items) if (value.expiresAt <= now) this.items.delete(key);
    this.nextSweep = now + 10_000;
  }
}
