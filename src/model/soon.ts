export type Soon<T> = T | Promise<T>;

/** Goes on at once when nothing has to be waited for. Most rows bring what is asked of them, and a promise per cell is slow. */
export function andThen<T, U>(value: Soon<T>, next: (value: T) => Soon<U>): Soon<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

export function allSoon<T>(values: Soon<T>[]): Soon<T[]> {
  return values.some((value) => value instanceof Promise) ? Promise.all(values) : (values as T[]);
}
