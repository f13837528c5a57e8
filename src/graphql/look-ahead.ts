import {
  getDirectiveValues,
  GraphQLIncludeDirective,
  GraphQLSkipDirective,
  Kind,
  valueFromASTUntyped,
  type FieldNode,
  type GraphQLResolveInfo,
  type SelectionNode,
} from 'graphql';
import { remember } from '../model/collections.js';
import { HISTORY } from '../model/entry.js';
import { propertiesReadBy } from '../query/entry-tokens.js';
import type { Context, LookAhead } from './context.js';
import { formulaOf, patternOf } from './expressions.js';

const DOCUMENT_DETAILS = [
  'files',
  'pageCount',
  'pages',
  'isCheckedOut',
  'isUnderVersionControl',
  'exportUrl',
  'version',
  'checkedOutBy',
];

/** What a query asks for below a field, whatever fragments and aliases it takes to say so. */
export class Selection {
  private readonly fields: FieldNode[] = [];

  constructor(
    private readonly info: GraphQLResolveInfo,
    parents: readonly FieldNode[] = info.fieldNodes,
  ) {
    for (const { selectionSet } of parents) this.collect(selectionSet?.selections);
  }

  has(name: string): boolean {
    return this.fields.some((field) => field.name.value === name);
  }

  hasOnly(names: readonly string[]): boolean {
    return this.fields.every((field) => names.includes(field.name.value));
  }

  /** What is asked of the nodes of a connection, by either route. */
  nodes(): Selection {
    return new Selection(this.info, [...this.named('nodes'), ...this.below('edges').named('node')]);
  }

  below(name: string): Selection {
    return new Selection(this.info, this.named(name));
  }

  /** The texts given as one argument, over every mention of a field. */
  texts(name: string, argument: string): string[] {
    const values = this.named(name).flatMap((field): unknown => {
      const node = field.arguments?.find((given) => given.name.value === argument);
      return node && valueFromASTUntyped(node.value, this.info.variableValues);
    });
    return values.filter((value) => typeof value === 'string');
  }

  /** For a selection on entries. */
  wants(): LookAhead {
    const formulas = compiled(this.texts('evaluate', 'formula'), formulaOf);
    const patterns = compiled(this.texts('render', 'pattern'), patternOf);
    const fieldNames = [
      ...this.texts('field', 'name'),
      ...this.texts('fields', 'names'),
      ...formulas.flatMap((formula) => formula.fieldNames),
      ...patterns.flatMap((pattern) => pattern.names),
    ];
    const properties = patterns.flatMap(propertiesReadBy);
    const reads = (name: string): boolean => this.has(name) || properties.includes(name);
    // A folder is also the `parent` of its children, whatever is asked of that.
    const isParent = this.has('children');
    return {
      fieldNames,
      isIdOnly: this.hasOnly(['id', '__typename']),
      documentDetails: DOCUMENT_DETAILS.some((name) => this.has(name)),
      history: isParent || HISTORY.some(reads),
      path: isParent || ['path', 'parentName'].some(reads),
    };
  }

  named(name: string): FieldNode[] {
    return this.fields.filter((field) => field.name.value === name);
  }

  private collect(selections: readonly SelectionNode[] = []): void {
    for (const node of selections) {
      if (node.directives?.length && !this.isIncluded(node)) continue;
      if (node.kind === Kind.FIELD) this.fields.push(node);
      else {
        this.collect(
          (node.kind === Kind.INLINE_FRAGMENT ? node : this.info.fragments[node.name.value])?.selectionSet.selections,
        );
      }
    }
  }

  private isIncluded(node: SelectionNode): boolean {
    const { variableValues } = this.info;
    const isSkipped = getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true;
    return !isSkipped && getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if !== false;
  }
}

/** One that does not compile is left to its own resolver to report. */
function compiled<T>(texts: readonly string[], compile: (text: string) => T): T[] {
  return texts.flatMap((text) => {
    try {
      return [compile(text)];
    } catch {
      return [];
    }
  });
}

/** What is asked of the entry that a field resolves to. A field below a list is resolved for each row, but looked at once. */
export function lookAhead({ lookedAt }: Context, info: GraphQLResolveInfo): LookAhead {
  return remember(lookedAt, info.fieldNodes, () => new Selection(info).wants());
}
