import {
  getNamedType,
  isAbstractType,
  isCompositeType,
  isNonNullType,
  isUnionType,
  parse,
  validate,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLSchema,
} from 'graphql';
import { record } from '../end-to-end/samples.js';

const ENTRY_IDS = [
  'archive:1',
  'archive:2',
  'archive:20',
  'archive:22',
  'archive:1000',
  'archive:999999',
  record(1),
].map((id) => `"${id}"`);

/** Values by `field.argument`, or else by argument. A field that requires any other is left out. */
const ARGUMENTS: Record<string, string[]> = {
  'catalog.id': ['"invoices"'],
  'source.id': ['"archive"', '"works"'],
  'template.id': ['"archive:Invoice"', '"works:Fattura"'],
  'entry.id': ENTRY_IDS,
  ids: [`[${ENTRY_IDS.join()}]`, '[]', '$ids'],
  source: ['"archive"'],
  sources: ['["archive"]', '["works"]'],
  path: ['"/Invoices"', '"/Nowhere"'],
  first: ['0', '1', '3', '50', '1000', '$first'],
  allowPartial: ['true'],
  orderBy: ['[{ by: NAME }]', '[{ by: NAME, direction: DESC }]'],
  filter: ['{ name: { contains: "1" } }', '{ not: { kinds: [FOLDER] } }', '$filter'],
  name: ['"Vendor"', '"Amount"', '"Nope"'],
  names: ['["Vendor", "Net"]'],
  column: ['"Vendor"'],
  formula: ['"=1+1"', '"=SUM(FIELD(\\"Net\\"))"', '"=1/0"'],
  pattern: ['"%(Name)"', '"plain"'],
};
const VARIABLES: Record<string, [type: string, value: unknown]> = {
  ids: ['[ID!]!', ['archive:20', 'archive:21', 'archive:3']],
  first: ['Int!', 20],
  filter: ['EntryFilter', { kinds: ['DOCUMENT'] }],
  on: ['Boolean!', true],
};

/** Valid queries without end, made from the schema alone. The same seed gives the same ones. */
export function* validQueries(
  schema: GraphQLSchema,
  seed: number,
): Generator<{ query: string; variables: object }, never> {
  let state = seed;
  const random = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)]!;
  const valuesOf = (field: string, argument: string) => ARGUMENTS[`${field}.${argument}`] ?? ARGUMENTS[argument];
  const canAsk = ({ name, args }: GraphQLField<unknown, unknown>) =>
    args.every(
      (argument) =>
        valuesOf(name, argument.name) || !isNonNullType(argument.type) || argument.defaultValue !== undefined,
    );
  let fragments: { type: string; text: string }[] = [];
  let keys = 0;

  function selection(type: GraphQLCompositeType, depth: number): string {
    return `{ ${Array.from({ length: pick([1, 1, 2, 3, 5]) }, () => member(type, depth)).join(' ')} }`;
  }

  function member(type: GraphQLCompositeType, depth: number): string {
    if (keys++ > 150) return '__typename';
    if (isUnionType(type) || random() < 0.25) {
      return fragment(isAbstractType(type) ? pick(schema.getPossibleTypes(type)) : type, depth);
    }
    const fields = Object.values(type.getFields()).filter(canAsk);
    const branches = fields.filter((field) => isCompositeType(getNamedType(field.type)));
    const leaves = fields.filter((field) => !branches.includes(field));
    const field = pick(depth > 0 && branches.length > 0 && random() < 0.65 ? branches : leaves);
    if (!field) return '__typename';
    const given = field.args
      .filter((argument) => valuesOf(field.name, argument.name) && (isNonNullType(argument.type) || random() < 0.4))
      .map(({ name }) => `${name}: ${pick(valuesOf(field.name, name)!)}`);
    const alias = field.args.length > 0 || random() < 0.2 ? `k${keys}: ` : '';
    const directive = random() < 0.01 ? pick([' @include(if: $on)', ' @skip(if: $on)']) : '';
    const below = getNamedType(field.type);
    const inner = isCompositeType(below) ? selection(below, depth - 1) : '';
    return `${alias}${field.name}${given.length > 0 ? `(${given.join(', ')})` : ''}${directive} ${inner}`;
  }

  function fragment(type: GraphQLCompositeType, depth: number) {
    const earlier = fragments.findIndex((known) => known.type === type.name);
    if (earlier >= 0 && random() < 0.3) return `...F${earlier}`;
    const text = `on ${type.name} ${selection(type, depth)}`;
    return random() < 0.5 ? `... ${text}` : `...F${fragments.push({ type: type.name, text }) - 1}`;
  }

  for (;;) {
    [fragments, keys] = [[], 0];
    const root = selection(schema.getQueryType()!, pick([2, 4, 7, 12]));
    const body = [root, ...fragments.map(({ text }, index) => `fragment F${index} ${text}`)].join('\n');
    const used = Object.entries(VARIABLES).filter(([name]) => body.includes(`$${name}`));
    const query = `query ${used.length > 0 ? `(${used.map(([name, [type]]) => `$${name}: ${type}`).join(', ')})` : ''} ${body}`;
    // Two types may give one name different types, which cannot share a key.
    if (validate(schema, parse(query)).length > 0) continue;
    yield { query, variables: Object.fromEntries(used.map(([name, [, value]]) => [name, value])) };
  }
}
