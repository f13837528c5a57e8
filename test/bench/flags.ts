import { InvalidArgumentError } from 'commander';

export function positive(text: string) {
  const value = Number(text);
  if (!(value > 0)) throw new InvalidArgumentError('Expected a number above 0.');
  return value;
}
