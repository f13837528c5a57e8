import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import { compile, type Compiled } from './compile.js';
import { sizeOf } from './documents.js';

const KEPT_BYTES = 32 * 2 ** 20;
const BYTES_PER_FIELD = 10_000;
const SHARE_OF_TIME = 0.05;

/** Compiling takes as long as some forty runs, so it is for queries that come back, and there is a cap on its time. */
export class CompiledQueries {
  /** A document that Apollo has kept is the same object when its query comes back. */
  private readonly seen = new WeakSet<OperationDefinitionNode>();
  private readonly kept = new LRUCache<string, { compiled?: Compiled }>({ maxSize: KEPT_BYTES });
  private restsUntil = 0;

  constructor(private readonly schema: GraphQLSchema) {}

  /** Undefined when graphql-js is to run it this time. */
  find(queryHash: string, document: DocumentNode, operation: OperationDefinitionNode): Compiled | undefined {
    const key = `${queryHash} ${operation.name?.value}`;
    const known = this.kept.get(key);
    if (known || !this.isDue(operation)) return known?.compiled;

    const start = performance.now();
    const compiled = compile(this.schema, document, operation);
    this.restsUntil = start + (performance.now() - start) / SHARE_OF_TIME;
    this.kept.set(key, { compiled }, { size: sizeOf(document) + (compiled?.weight ?? 0) * BYTES_PER_FIELD });
    return compiled;
  }

  isDue(operation: OperationDefinitionNode): boolean {
    if (this.seen.has(operation)) return performance.now() >= this.restsUntil;
    this.seen.add(operation);
    return false;
  }
}
