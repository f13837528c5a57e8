import type { ApolloServerOptions } from '@apollo/server';
import { visit, type ASTNode, type DocumentNode, type Location, type SourceLocation } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { ApolloStep } from './apollo.js';

const KEPT_BYTES = 16 * 2 ** 20;
const BYTES_PER_NODE = 200;

type LightNode = ASTNode & { loc?: Location; at?: SourceLocation };

const sizes = new WeakMap<DocumentNode, number>();

/**
 * Leaves each node of a parsed document only its line and column. What the parser gives it holds on to every token and
 * comment, and makes each error count the lines of the whole text again.
 */
export function boundDocuments(): ApolloStep {
  return {
    validationDidStart({ document, source }) {
      // Names and strings are slices of the text, and keep it in memory.
      let size = 2 * source.length;
      visit(document, {
        enter(node: LightNode) {
          node.at = node.loc && { line: node.loc.startToken.line, column: node.loc.startToken.column };
          node.loc = undefined;
          size += BYTES_PER_NODE;
        },
      });
      sizes.set(document, size);
      return Promise.resolve();
    },
  };
}

export function locationOf(node: ASTNode): SourceLocation | undefined {
  return (node as LightNode).at;
}

export function locationsOf(nodes: readonly ASTNode[] = []): SourceLocation[] | undefined {
  const locations = nodes.flatMap((node) => locationOf(node) ?? []);
  return locations.length > 0 ? locations : undefined;
}

/** Roughly the bytes that it keeps in memory. */
export function sizeOf(document: DocumentNode): number {
  return sizes.get(document) ?? BYTES_PER_NODE;
}

export function documentStore(): ApolloServerOptions<object>['documentStore'] {
  const documents = new LRUCache<string, DocumentNode>({ maxSize: KEPT_BYTES, sizeCalculation: sizeOf });
  return {
    get: (key) => Promise.resolve(documents.get(key)),
    set: (key, document) => Promise.resolve(void documents.set(key, document)),
    delete: (key) => Promise.resolve(documents.delete(key)),
  };
}
