import { printType } from 'graphql';
import type { FieldType } from '../../model/values.js';
import { canMeasure } from '../../query/tables/groups.js';
import { DEFAULT_PAGE_SIZE } from '../inputs/list-args.js';
import { FIRST_SNIPPETS, SNIPPETS } from '../resolvers/snippets.js';
import { DecimalScalar, TimeScalar } from '../scalars.js';
import { TYPE_NAMES } from '../types/entry.js';
import type { Relation, TypedCatalog, TypedColumn } from './model.js';

const FORMS: Record<FieldType, { output: string; input?: string; test: string }> = {
  TEXT: { output: 'String', test: 'TextTest' },
  INTEGER: { output: 'SafeInt', test: 'IntegerTest' },
  DECIMAL: { output: 'Decimal', test: 'DecimalTest' },
  BOOLEAN: { output: 'Boolean', test: 'BooleanTest' },
  DATE: { output: 'Day', test: 'DayTest' },
  DATE_TIME: { output: 'DateTime', test: 'DateTimeTest' },
  TIME: { output: 'Time', test: 'TimeTest' },
  REFERENCE: { output: 'Entry', input: 'ID', test: 'ReferenceTest' },
};

export const SCALARS = [DecimalScalar, TimeScalar];

/** The types that come with the first typed catalog. */
export const SHARED_TYPES = ['Decimal', 'Time', 'Period', ...Object.values(FORMS).map(({ test }) => test)];

/** What follows a catalog's type in the names of its types. */
export const OWN_TYPES = [
  '',
  ...'Connection Edge Where Order Column Input Grouping Group Key Numbers Bounds'.split(' '),
];

const WRITABLE =
  'The columns that a form can offer: not those that are computed, or that its source lacks or keeps itself. ' +
  "The entry's `rights` say whether this user may write. In a Jamio list this costs a call per row.";

export const NODE_SDL = `
  "Anything that \`node\` can fetch by its id."
  interface Node { "No other node has it." id: ID! }
  extend interface Entry implements Node
  ${Object.values(TYPE_NAMES)
    .map((name) => `extend type ${name} implements Node`)
    .join('\n')}
  extend type Query {
    "A typed row, or any entry. Null when it does not exist."
    node("The row's or the entry's." id: ID!): Node
  }`;

export const SHARED_SDL = `
  ${SCALARS.map(printType).join('\n')}
  "A stretch of the calendar, in the time zone of each row's source."
  enum Period { "One date." DAY "From the 1st." MONTH "From January, April, July or October." QUARTER "From January." YEAR }
  ${(Object.keys(FORMS) as FieldType[]).map(testSdl).join('\n')}`;

function testSdl(type: FieldType): string {
  const isText = type === 'TEXT' || type === 'REFERENCE';
  const operand = isText ? 'String' : FORMS[type].output;
  const equality = `
    "${type === 'REFERENCE' ? 'Points to the entry with this id, or else with this name.' : 'Is this value.'}" eq: ${operand}
    "Is one of these." in: [${operand}!]`;
  const bounds = `
    "Is above, or after, this." gt: ${operand}
    "Is at least this." gte: ${operand}
    "Is below, or before, this." lt: ${operand}
    "Is at most this." lte: ${operand}`;
  const parts = `
    "Has this text in it." contains: String
    "Starts with this text." startsWith: String
    "Ends with this text." endsWith: String`;
  return `
    "Tests on a column, which all have to hold. Each holds when any value passes it; on a blank only \`isBlank\` can."
    input ${FORMS[type].test} {
      ${equality}
      ${type === 'BOOLEAN' || type === 'REFERENCE' ? '' : bounds}
      ${isText ? parts : ''}
      ${type === 'REFERENCE' ? '"Points to the entry with this id." refersTo: ID' : ''}
      "Whether the column has no value." isBlank: Boolean
    }`;
}

/** A description, in which a configuration's text stays text. */
const about = (text: string): string => JSON.stringify(text);

function fieldsOf(columns: readonly TypedColumn[], typeOf: (column: TypedColumn) => string): string {
  return columns.map((column) => `${describe(column)} ${column.field}: ${typeOf(column)}`).join('\n');
}

function describe({ description, name }: TypedColumn): string {
  return about(description ?? `The column ${name}.`);
}

export function catalogSdl(catalog: TypedCatalog, isNode: boolean): string {
  return [rowSdl(catalog, isNode), listSdl(catalog), aggregateSdl(catalog), writeSdl(catalog)].join('\n');
}

function rowSdl(catalog: TypedCatalog, isNode: boolean): string {
  const { id, description, typeName, rowField, writableField, columns, relations } = catalog;
  const typeOf = ({ type, isMultiValue }: TypedColumn): string => {
    if (!isMultiValue) return FORMS[type].output;
    return type === 'REFERENCE' ? '[Entry]!' : `[${FORMS[type].output}!]!`;
  };
  return `
    ${about(description ?? `A row of the catalog ${id}.`)}
    type ${typeName} ${isNode ? 'implements Node' : ''} @key(fields: "id") {
      "\`${typeName}:\` and the id of its entry."
      id: ID!
      "The entry behind the row."
      entry: Entry!
      ${fieldsOf(columns, typeOf)}
      ${relations.map(relationSdl).join('\n')}
      ${about(WRITABLE)}
      ${writableField}: [${typeName}Column!]
    }
    extend type Query {
      "Null when the entry does not exist, or is not in the catalog."
      ${rowField}("The row's own, or its entry's." id: ID!): ${typeName}
    }`;
}

function relationSdl({ field, description, isMany, target: { typeName }, on }: Relation): string {
  const condition = on.map(({ own, other }) => `whose ${other.field} is this row's ${own.field}`).join(', and ');
  if (isMany) {
    return `${about(description ?? `Each ${typeName} ${condition}.`)}
      ${field}(${whereSdl(typeName)} ${pageSdl(typeName)}): ${typeName}Connection`;
  }
  const outcomes = 'Null when there is none, and an error when there are several.';
  return `${about(description ?? `The ${typeName} ${condition}. ${outcomes}`)} ${field}: ${typeName}`;
}

const whereSdl = (name: string): string => `"Tests on the columns. Default: every row." where: ${name}Where`;
const FILTER = '"Tests on the entries, which have to hold too. A field name is a column name." filter: EntryFilter';

const pageSdl = (name: string): string => `
  "The most significant key first. Default: source by source, each in a steady order." orderBy: [${name}Order!]
  "The most rows on the page." first: Int! = ${DEFAULT_PAGE_SIZE}
  "A cursor from an earlier page of the same query." after: String`;

function listSdl({ typeName: name, listField, columns }: TypedCatalog): string {
  const values = `
    "Distinct values of a text column, for a type-ahead: \`first\` of them, or all if there are fewer."
    ${listField}Values(
      "A text column." column: ${name}Column!
      "In any case." startsWith: String
      ${whereSdl(name)}
      "The most values." first: Int! = 10
    ): [String!]`;
  return `
    "One page of a list of ${name}."
    type ${name}Connection {
      "The rows, in order." nodes: [${name}!]!
      "The same rows, each with its cursor." edges: [${name}Edge!]!
      "Where this page stands." pageInfo: PageInfo!
      "Exact, or null where it cannot be known within the scan limit, or a source failed." totalCount: Int
      "The sources that are missing from this page. Empty unless \`allowPartial\` is set." failures: [SourceFailure!]!
    }
    "A row and its place in a list."
    type ${name}Edge {
      "The row." node: ${name}!
      "Pass it as \`after\` to go on from here, or as \`before\` to go back." cursor: String!
      ${about(SNIPPETS.description)}
      snippets(${about(FIRST_SNIPPETS.description)} first: Int! = ${FIRST_SNIPPETS.defaultValue}): [Snippet!]
    }
    "Which rows to take. Its members all have to hold."
    input ${name}Where {
      "All of these hold. True when empty." and: [${name}Where!]
      "At least one of these holds. False when empty." or: [${name}Where!]
      "This does not hold. Rows whose column is blank are included." not: ${name}Where
      ${fieldsOf(columns, ({ type }) => FORMS[type].test)}
    }
    "One key of an order. Exactly one of \`column\` and \`by\`."
    input ${name}Order {
      "A column, by its first value." column: ${name}Column
      "A property of the entry." by: OrderKey
      "Which way." direction: Direction! = ASC
    }
    "A column of ${name}."
    enum ${name}Column { ${columns.map((column) => `${describe(column)} ${column.enumValue}`).join('\n')} }
    extend type Query {
      "One ordered list of ${name}, from all of its sources."
      ${listField}(
        ${whereSdl(name)}
        ${FILTER}
        ${pageSdl(name)}
        "In place of \`first\`: the most rows, counted back from \`before\` or from the end of the list." last: Int
        "A cursor from a later page of the same query." before: String
        "Rows to skip, from the start or from \`after\`. It goes with \`first\`." offset: Int
        "When a source fails, let the others answer, and name it in \`failures\`." allowPartial: Boolean! = false
      ): ${name}Connection
      ${values}
    }`;
}

function aggregateSdl({ typeName: name, listField, groupOrderType, columns }: TypedCatalog): string {
  const numbers = fieldsOf(
    columns.filter((column) => canMeasure('sum', column)),
    () => 'Decimal',
  );
  const bounds = fieldsOf(
    columns.filter((column) => canMeasure('min', column)),
    ({ type }) => FORMS[type].output,
  );
  return `
    "One column to group by."
    input ${name}Grouping {
      "A row with several values is in the group of each." column: ${name}Column!
      "For a date or an instant. The key is then the period's first day; for an instant, as midnight in UTC." per: Period
    }
    "One key of the groups' order. Exactly one member beside \`direction\`. Blanks come last."
    input ${groupOrderType} {
      "A column that is grouped by." key: ${name}Column
      "True: the number of rows." count: Boolean
      "A number column." sum: ${name}Column
      "A number column." avg: ${name}Column
      "A number, date or time column." min: ${name}Column
      "A number, date or time column." max: ${name}Column
      "Which way." direction: Direction! = ASC
    }
    "The rows that have one key. Text ignores case, as in a filter."
    type ${name}Group {
      "What its rows have in common." key: ${name}Key!
      "How many rows it has, those with blanks too." count: Int!
      ${numbers && `"Exact." sum: ${name}Numbers! "Rounded to 20 decimals." avg: ${name}Numbers!`}
      ${bounds && `"The lowest, or earliest." min: ${name}Bounds! "The highest, or latest." max: ${name}Bounds!`}
    }
    "A group's key. A column is null when it is blank, or is not grouped by."
    type ${name}Key { ${fieldsOf(columns, ({ type }) => FORMS[type].output)} }
    ${numbers && `"A figure for each number column; null when all are blank." type ${name}Numbers { ${numbers} }`}
    ${bounds && `"A value of each number, date and time column; null when all are blank." type ${name}Bounds { ${bounds} }`}
    extend type Query {
      "Counts and totals. They cover every matching row, or fail."
      ${listField}Aggregate(
        ${whereSdl(name)}
        ${FILTER}
        "Default: one group, also when no row matches." groupBy: [${name}Grouping!]
        "Ties, and by default all groups, go by their keys, with blanks last." orderBy: [${groupOrderType}!]
        "The most groups, as for a top ten. Every row is read all the same. Default: all." first: Int
      ): [${name}Group!]
    }`;
}

function writeSdl({ typeName: name, columns }: TypedCatalog): string {
  const typeOf = ({ type, isMultiValue }: TypedColumn): string => {
    const { output, input = output } = FORMS[type];
    return isMultiValue ? `[${input}!]` : input;
  };
  return `
    "Values of columns. Null is a blank."
    input ${name}Input { ${fieldsOf(columns, typeOf)} }
    extend type Mutation {
      "Creates a document with the catalog's template in the source of \`parent\`."
      create${name}(
        "A folder's id, or the id of a source that has no folders." parent: ID!
        "Defaults to the file's name." name: String
        "Its values." set: ${name}Input!
        "Its file, or attachment." file: Upload
      ): ${name}
      "Changes some columns of a row."
      update${name}(
        "The row's own, or its entry's." id: ID!
        "A column that is left out stays as it is, and null clears one." set: ${name}Input!
        "The values that were last seen. If one has changed, nothing is written and the error is CONFLICT." expect: ${name}Input
      ): ${name}
    }`;
}
