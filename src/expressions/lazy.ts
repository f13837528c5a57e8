import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** A package that most gateways never need, loaded at its first use and not at the start. */
export function lazy<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= require(name) as T);
}
