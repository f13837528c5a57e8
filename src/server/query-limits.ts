import {
  GraphQLError,
  Kind,
  Lexer,
  parse,
  Source,
  TokenKind,
  visit,
  type DocumentNode,
  type SelectionSetNode,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Limits } from '../config/schema.js';
import { GatewayError } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import type { Dependencies } from './dependencies.js';
import type { Step } from './step.js';

/** Validation compares every two mentions of one response key. */
const MOST_MENTIONS = 300;
/** The standard introspection query nests types this deep. */
const INTROSPECTION_DEPTH = 15;
/** Introspection has no resolvers of ours to count it, so it is estimated from how long its lists are on average. */
const INTROSPECTED_LISTS = new Map(Object.entries({ types: 100, fields: 8, inputFields: 4, possibleTypes: 2 }));
/** Nearly three times the estimate for the standard introspection query. */
const MOST_INTROSPECTED = 250_000;
const OPENING = [TokenKind.BRACE_L, TokenKind.BRACKET_L];
const CLOSING = [TokenKind.BRACE_R, TokenKind.BRACKET_R];

interface Size {
  depth: number;
  fields: number;
  aliases: number;
  /** The values that it would have, if it were introspection. */
  asIntrospection: number;
  introspected: number;
}

/** Refuses an oversized operation. It runs before Apollo's validation, which would itself take seconds on one. */
export function checkLimits({ config }: Dependencies): Step {
  const limits = new QueryLimits(config.limits);
  return (exchange, next) => {
    if (isRecord(exchange.asked)) limits.check(exchange.asked.query, exchange.asked.variables);
    return next(exchange);
  };
}

class QueryLimits {
  private readonly passed = new LRUCache<string, true>({
    maxSize: 2 ** 22,
    sizeCalculation: (_, query) => query.length + 1,
  });
  /** Each level of a filter is an object in a list. */
  private readonly deepestValue: number;

  constructor(private readonly limits: Limits) {
    this.deepestValue = 2 * limits.maxFilterDepth + 10;
  }

  check(query: unknown, variables: unknown): void {
    this.checkValue(variables, 0);
    if (typeof query !== 'string' || this.passed.get(query)) return;
    try {
      this.checkTokens(query);
      this.checkDocument(parse(query, { noLocation: true }));
      this.passed.set(query, true);
    } catch (error) {
      // A syntax error is for Apollo to report.
      if (!(error instanceof GraphQLError)) throw error;
    }
  }

  private checkValue(value: unknown, depth: number): void {
    if (!Array.isArray(value) && !isRecord(value)) return;
    if (depth > this.deepestValue) throw this.exceeded('levels in a filter', 'maxFilterDepth');
    const children = Object.values(value);
    const { maxIds, maxFilterTests } = this.limits;
    if (children.length > 10 * Math.max(maxIds, maxFilterTests)) {
      throw new GatewayError(
        'TOO_LARGE',
        `A variable holds ${children.length} items, far past limits.maxIds and limits.maxFilterTests.`,
      );
    }
    for (const child of children) this.checkValue(child, depth + 1);
  }

  private checkTokens(query: string): void {
    const { maxQueryTokens, maxQueryDepth } = this.limits;
    const lexer = new Lexer(new Source(query));
    for (let count = 1, nesting = 0; lexer.advance().kind !== TokenKind.EOF; count++) {
      nesting += Number(OPENING.includes(lexer.token.kind)) - Number(CLOSING.includes(lexer.token.kind));
      if (count > maxQueryTokens) throw this.exceeded('tokens', 'maxQueryTokens');
      if (nesting > 2 * maxQueryDepth + this.deepestValue) {
        throw new GatewayError(
          'TOO_LARGE',
          'The operation is nested past limits.maxQueryDepth or limits.maxFilterDepth.',
        );
      }
    }
  }

  private checkDocument(document: DocumentNode): void {
    checkMentions(document);
    const sizeOf = measurer(document);
    for (const definition of document.definitions) {
      if (!('selectionSet' in definition)) continue;
      const { depth, fields, aliases, introspected } = sizeOf(definition.selectionSet);
      if (depth > this.limits.maxQueryDepth) throw this.exceeded('levels', 'maxQueryDepth');
      if (aliases > this.limits.maxAliases) throw this.exceeded('aliases', 'maxAliases');
      if (fields > this.limits.maxQueryFields) throw this.exceeded('fields', 'maxQueryFields');
      if (introspected > MOST_INTROSPECTED) {
        throw new GatewayError(
          'TOO_LARGE',
          'The operation introspects the schema several times over. Ask for it once.',
        );
      }
    }
  }

  private exceeded(what: string, limit: keyof Limits): GatewayError {
    return new GatewayError(
      'TOO_LARGE',
      `The operation has more than ${this.limits[limit]} ${what} (limits.${limit}).`,
    );
  }
}

function checkMentions(document: DocumentNode): void {
  const mentions = new Map<string, number>();
  const count = (key: string): void => {
    mentions.set(key, (mentions.get(key) ?? 0) + 1);
    if ((mentions.get(key) ?? 0) <= MOST_MENTIONS) return;
    throw new GatewayError(
      'TOO_LARGE',
      `The operation has ${key} more than ${MOST_MENTIONS} times. Use a list argument or a fragment.`,
    );
  };
  visit(document, {
    // Clients add __typename to every selection.
    Field: ({ alias, name }) =>
      void ((alias ?? name).value === '__typename' || count(`the field "${(alias ?? name).value}"`)),
    FragmentDefinition: () => count('a fragment definition'),
    SelectionSet({ selections }) {
      const typeNames = selections.filter((node) => node.kind === Kind.FIELD && node.name.value === '__typename');
      typeNames.slice(1).forEach(() => count('a repeated __typename'));
    },
    InlineFragment: () => count('an inline fragment'),
  });
}

/** Measures selections with their fragments written out, without writing them out. */
function measurer({ definitions }: DocumentNode): (selectionSet?: SelectionSetNode) => Size {
  const fragments = new Map(
    definitions.flatMap((node) =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node.selectionSet]] : [],
    ),
  );
  const sizes = new Map<SelectionSetNode, Size>();

  return function sizeOf(selectionSet): Size {
    const size = { depth: 0, fields: 0, aliases: 0, asIntrospection: 0, introspected: 0 };
    const known = selectionSet && sizes.get(selectionSet);
    if (!selectionSet || known) return known ?? size;
    // Stored first, so that a cycle of fragments ends here. Validation refuses it later.
    sizes.set(selectionSet, size);
    for (const node of selectionSet.selections) {
      const inner = sizeOf(node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet);
      const field = node.kind === Kind.FIELD ? node : undefined;
      const allowance = field?.name.value === '__schema' ? INTROSPECTION_DEPTH : 0;
      size.depth = Math.max(size.depth, inner.depth + (field ? 1 : 0) - allowance);
      size.fields += inner.fields + (field ? 1 : 0);
      size.aliases += inner.aliases + (field?.alias ? 1 : 0);
      const name = field?.name.value ?? '';
      // A long alias is repeated in every row.
      const own = field ? 1 + (field.alias?.value.length ?? 0) / 50 : 0;
      size.asIntrospection += own + inner.asIntrospection * (INTROSPECTED_LISTS.get(name) ?? 1);
      size.introspected += name === '__schema' || name === '__type' ? inner.asIntrospection : inner.introspected;
    }
    return size;
  };
}
