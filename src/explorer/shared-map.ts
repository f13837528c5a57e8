import { useSyncExternalStore } from 'react';

/** A map that outlives the components which show it. */
export class SharedMap<Value> {
  private values: ReadonlyMap<string, Value> = new Map();
  private readonly listeners = new Set<() => void>();

  readonly all = (): ReadonlyMap<string, Value> => this.values;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Undefined removes the key. */
  set(key: string, value: Value | undefined): void {
    const values = new Map(this.values);
    if (value === undefined) values.delete(key);
    else values.set(key, value);
    this.values = values;
    for (const listener of this.listeners) listener();
  }
}

export function useSharedMap<Value>({ subscribe, all }: SharedMap<Value>): ReadonlyMap<string, Value> {
  return useSyncExternalStore(subscribe, all);
}
