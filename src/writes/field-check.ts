import type { Field } from '../model/entry.js';
import { badInput, hasCode, quote } from '../model/errors.js';
import { localIdOf, sourceIdOf } from '../model/ids.js';
import { findNamed, sameName, suggest } from '../model/names.js';
import type { Source } from '../model/source.js';
import type { FieldDefinition } from '../model/template.js';
import { compareValues, isReference, textOf, type Cell, type Value } from '../model/values.js';
import { inputValues, toCells, type FieldInput } from './field-input.js';

/** Checks values against their definitions, and gathers every problem into one error. */
export class FieldCheck {
  private readonly problems: { field: string; message: string }[] = [];

  constructor(
    private readonly source: Source,
    private readonly definitions: readonly FieldDefinition[],
  ) {}

  /** The inputs that are fine, as fields. */
  read(inputs: readonly FieldInput[], isComputed: (name: string) => boolean = () => false): Field[] {
    const seen = new Set<FieldDefinition>();
    return inputs.flatMap((input) =>
      this.noting(input.name, () => {
        const definition = this.definitionOf(input.name);
        const { name, type } = definition;
        if (seen.has(definition)) throw badInput(`The field ${quote(name)} is given twice.`);
        seen.add(definition);
        if (isComputed(name)) {
          throw badInput(`The field ${quote(name)} is computed by a formula, and cannot be supplied.`);
        }
        if (input.pattern != null) return undefined;
        return this.fitted({ name, type, cells: toCells(name, inputValues(input), type) }, definition);
      }),
    );
  }

  fit(fields: readonly Field[]): Field[] {
    return fields.flatMap((field) => this.noting(field.name, () => this.fitted(field, this.definitionOf(field.name))));
  }

  /** The value as its choice is spelled; undefined, with a problem noted, when it is none of them. */
  choose(definition: FieldDefinition, value: Value, choices: readonly string[]): Cell | undefined {
    const { name, type } = definition;
    const chosen = (): Field => this.fitted({ name, type, cells: [value] }, { ...definition, choices });
    return this.noting(name, chosen)[0]?.cells[0];
  }

  require(definition: FieldDefinition, field: Field | undefined): void {
    const { name } = definition;
    const isReported = this.problems.some((problem) => sameName(problem.field, name));
    if (!field?.cells.length && !field?.unreadable && !isReported) {
      this.problems.push({ field: name, message: `The field ${quote(name)} is required.` });
    }
  }

  get hasProblems(): boolean {
    return this.problems.length > 0;
  }

  finish(): void {
    const { problems } = this;
    if (problems.length === 0) return;
    throw badInput(`${problems.map(({ message }) => message).join(' ')} Nothing was written.`, {
      source: this.source.id,
      problems,
    });
  }

  private noting(field: string, check: () => Field | undefined): Field[] {
    try {
      const checked = check();
      return checked ? [checked] : [];
    } catch (error) {
      if (!hasCode(error, 'BAD_USER_INPUT')) throw error;
      this.problems.push({ field, message: error.message });
      return [];
    }
  }

  private definitionOf(name: string): FieldDefinition {
    const definition = findNamed(this.definitions, name);
    if (definition) return definition;
    throw badInput(
      `There is no field ${quote(name)}.${suggest(
        name,
        this.definitions.map((known) => known.name),
      )}`,
    );
  }

  private fitted({ cells }: Field, definition: FieldDefinition): Field {
    const { name, type, isMultiValue } = definition;
    if (cells.length > 1 && !isMultiValue) {
      throw badInput(`The field ${quote(name)} takes one value, but got ${cells.length}.`);
    }
    return {
      name,
      type,
      cells: cells.map((cell): Cell => (cell === null ? null : this.fittedValue(cell, definition))),
    };
  }

  private fittedValue(value: Value, { name, maxLength, choices, range, dependsOn }: FieldDefinition): Value {
    const refuse = (expected: string, advice = ''): never => {
      throw badInput(
        `The field ${quote(name)} expects ${expected}, but got ${quote(isReference(value) ? value.id : value)}.${advice}`,
      );
    };
    const { source } = this;
    if (isReference(value)) {
      const localId = localIdOf(value.id);
      const isOwn =
        sourceIdOf(value.id) === source.id && (source.ids.isEntry(localId) || source.ids.ownerOfFile?.(localId));
      return isOwn ? value : refuse(`the id of an entry in source "${source.id}"`);
    }
    const text = textOf(value);
    if (maxLength && text.length > maxLength) refuse(`at most ${maxLength} characters`);
    if (range) {
      const isInRange =
        compareValues(text, range.min, 'DECIMAL') >= 0 && compareValues(text, range.max, 'DECIMAL') <= 0;
      if (!isInRange) refuse(`a number from ${range.min} to ${range.max}`);
      if ((text.split('.')[1]?.length ?? 0) > range.decimals) refuse(`at most ${range.decimals} decimals`);
    }
    if (!choices) return value;
    const choice = choices.find((one) => one === text) ?? choices.find((one) => sameName(one, text));
    const given = dependsOn?.length ? ` for this ${dependsOn.map(quote).join(' and ')}` : '';
    if (choice === undefined) refuse(`one of its choices${given}`, suggest(text, choices, 5));
    return typeof value === 'string' ? (choice ?? value) : value;
  }
}
