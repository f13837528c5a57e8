export type MaybePromise<T> = T | Promise<T>;

/** Goes on at once when nothing has to be waited for. Most rows bring what is asked of them, and a promise per cell is slow. */
export function andThen<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

export function allResolved<T>(values: MaybePromise<T>[]): MaybePromise<T[]> {
  return values.some((value) => value instanceof Promise) ? Promise.all(values) : (values as T[]);
}
