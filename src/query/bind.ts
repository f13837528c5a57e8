import { fieldNameOf, type Catalog, type CatalogPart } from '../model/catalog.js';
import { leaf, type Condition } from '../model/condition.js';
import { badInput, GatewayError, quote } from '../model/errors.js';
import {
  isOrderOperator,
  isTextOperator,
  PROPERTY_TYPES,
  type FolderHandle,
  type Operator,
  type Subject,
  type Test,
} from '../model/filter.js';
import { sourceIdOf } from '../model/ids.js';
import { findNamed, suggest } from '../model/names.js';
import type { FieldDefinition } from '../model/template.js';
import { isNumeric, parseValue } from '../model/values.js';
import type { AskedTest, Target } from './filter.js';
import type { Lookups } from './lookups.js';

/** What the names in a filter or an order stand for in one stream. */
export class Binder {
  constructor(
    private readonly lookups: Lookups,
    private readonly sourceId: string,
    readonly fields: readonly FieldDefinition[],
    private readonly within?: { catalog: Catalog; part: CatalogPart },
    /** A folder that need not be looked up, as its rows will show what it is. */
    private readonly listedFolderId?: string,
  ) {
    if (within) this.checkColumns(within.catalog, within.part);
  }

  /** Undefined when no row of the stream has it. */
  subjectOf({ property, field: name }: Target): Subject | undefined {
    if (property) return { property, type: PROPERTY_TYPES[property] };
    const column = this.within && findNamed(this.within.catalog.columns, name);
    const fieldName = this.within ? column && fieldNameOf(this.within.part, column) : name;
    const field = fieldName ? findNamed(this.fields, fieldName) : undefined;
    if (!field) return undefined;
    // An integer is a decimal too, so the source can still test and sort it.
    const isWidened = column?.type === 'DECIMAL' && isNumeric(field.type);
    return isWidened
      ? { field: { ...field, type: 'DECIMAL' }, type: 'DECIMAL' }
      : { field, type: column?.type ?? field.type };
  }

  async bind(asked: AskedTest): Promise<Condition<Test>> {
    if (asked.kind === 'compare' || asked.kind === 'filled') return this.bindComparison(asked);
    if (asked.kind === 'native' && asked.sourceKind !== this.lookups.source(this.sourceId).kind) return false;
    if (asked.kind !== 'inFolder') return leaf(asked);
    if (sourceIdOf(asked.id) !== this.sourceId) return false;
    if (asked.id !== this.listedFolderId) await this.lookups.folder(asked.id);
    return leaf({ kind: 'inFolder', folder: folderHandle(this.lookups, asked.id), recursive: asked.recursive });
  }

  /** Throws when the operator or the operand does not fit the field's type here. */
  bindComparison(asked: Extract<AskedTest, { target: Target }>): Condition<Test> {
    const subject = this.subjectOf(asked.target);
    if (!subject) return false;
    const filled = leaf<Test>({ kind: 'filled', subject });
    if (asked.kind === 'filled') return filled;

    const { type } = subject;
    const { operand } = asked;
    const what = asked.target.property ?? `The field ${quote(asked.target.field)}`;
    const operator =
      asked.operator === 'eq' && type === 'REFERENCE' && this.isId(operand) ? 'refersTo' : asked.operator;
    if (!takes(subject, operator)) throw badInput(`${what} has the type ${type}, which does not take ${operator}.`);
    if (operator === 'refersTo') {
      const value = parseValue(operand, type, what) as { id: string; name: string };
      return (
        this.lookups.sourceOfEntry(value.id).id === this.sourceId && leaf({ kind: 'compare', subject, operator, value })
      );
    }

    const value = parseValue(operand, type === 'REFERENCE' ? 'TEXT' : type, what);
    // Empty text is a blank, and every value contains it.
    if (value === '' && !isOrderOperator(operator)) return operator !== 'eq' && filled;
    return leaf({ kind: 'compare', subject, operator, value });
  }

  /** On a reference, `eq` takes an id as an id, and any other text as a name. */
  private isId(operand: unknown): boolean {
    if (typeof operand !== 'string') return true;
    return operand.includes(':/') && this.lookups.sources.has(sourceIdOf(operand));
  }

  private checkColumns(catalog: Catalog, part: CatalogPart): void {
    for (const [column, name] of part.renamed) {
      if (name === null || findNamed(this.fields, name)) continue;
      const message =
        `The catalog "${catalog.id}" takes its column ${quote(column)} from the field ${quote(name)}, which source ` +
        `"${this.sourceId}" does not have.${suggest(
          name,
          this.fields.map((field) => field.name),
        )}`;
      throw new GatewayError('SOURCE_ERROR', message, { source: this.sourceId });
    }
  }
}

function folderHandle(lookups: Lookups, id: string): FolderHandle {
  return {
    id,
    async path() {
      const path = await lookups.path(await lookups.folder(id));
      if (path) return path;
      throw new GatewayError('SOURCE_ERROR', `The source gives no path for ${id}.`, { source: sourceIdOf(id) });
    },
  };
}

function takes({ type }: Subject, operator: Operator): boolean {
  if (operator === 'refersTo') return type === 'REFERENCE';
  if (isTextOperator(operator)) return type === 'TEXT' || type === 'REFERENCE';
  return operator === 'eq' || (type !== 'BOOLEAN' && type !== 'REFERENCE');
}
