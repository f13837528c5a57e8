import { z } from 'zod';
import { configSchema } from './schema.js';
import type { KindSettings } from './sources.js';

type Node = Record<string, unknown>;

const VARIABLE = { type: 'string', pattern: '\\$\\{[^}]+\\}' };

/** The configuration's schema, for editors. It shows the plain spellings; the gateway itself accepts a few more. */
export function configJsonSchema(kinds: readonly KindSettings[]): Node {
  const root = describe(configSchema(kinds));
  const { sources } = root.properties as { sources: Node };
  sources.additionalProperties = { oneOf: kinds.map(({ settings }) => describe(settings)) };
  return { $schema: 'http://json-schema.org/draft-07/schema#', title: 'ecm-gateway configuration', ...root };
}

function describe(schema: z.ZodType): Node {
  const described: Node = z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
  delete described.$schema;
  return JSON.parse(JSON.stringify(described, (_key, value: unknown) => withShortForms(value))) as Node;
}

/** A number or a flag may come from the environment, and a mapping with a `shortForm` may be just that member. */
function withShortForms(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || 'isWidened' in value) return value;
  const { shortForm, description, ...node } = value as Node;
  const widened = (other: unknown): Node => ({
    description,
    anyOf: [Object.defineProperty(node, 'isWidened', {}), other],
  });
  if (typeof shortForm === 'string') return widened((node.properties as Node)[shortForm]);
  return ['integer', 'number', 'boolean'].includes(node.type as string) ? widened(VARIABLE) : value;
}
