/** One kind of definition, found by id or, without regard to case, by name. */
export class Definitions<T extends { id: number; name: string }> {
  private readonly byName = new Map<string, T>();

  /** Adds a definition, or replaces the one of the same name. */
  define(definition: Omit<T, 'id'>): T {
    const key = (definition as T).name.toLowerCase();
    const defined = { ...definition, id: this.byName.get(key)?.id ?? this.byName.size + 1 } as T;
    this.byName.set(key, defined);
    return defined;
  }

  named(name: string | undefined): T | undefined {
    return name === undefined ? undefined : this.byName.get(name.toLowerCase());
  }

  all(): T[] {
    return [...this.byName.values()];
  }
}
