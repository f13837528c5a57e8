export function sum(values: number[]) {
  return values.reduce((total, value) => total + value, 0);
}

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? NaN;
}

export function median(values: number[]) {
  return percentile(values, 0.5);
}

export function times<T>(count: number, make: (index: number) => T) {
  return Array.from({ length: count }, (_, index) => make(index));
}
