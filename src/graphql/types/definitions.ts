import { ID, Int } from 'type-graphql';
import type { FieldType, Value } from '../../model/values.js';
import { EntityType, Optional, Required, ValueType } from '../decorators.js';
import { ValueScalar } from '../scalars.js';
import { FieldTypeEnum } from './entry.js';

@EntityType('Template', 'A Laserfiche template or a Jamio model.')
export class TemplateType {
  @Required(() => ID, '`<source id>:<name>`.')
  id!: string;

  @Required(() => String, 'What filters and writes call it.')
  name!: string;

  sourceId!: string;
}

@ValueType('FieldDefinition', 'What a template says of one of its fields.')
export class FieldDefinitionType {
  @Required(() => String, 'As the source spells it.')
  name!: string;

  @Required(() => FieldTypeEnum, 'The type of its values.')
  type!: FieldType;

  @Required(() => Boolean, 'Whether an entry with this template must have a value.')
  isRequired!: boolean;

  @Required(() => Boolean, 'Whether it can hold several values.')
  isMultiValue!: boolean;

  @Optional(() => Int, 'The most characters in one value.')
  maxLength?: number;

  @Optional(() => [String], 'The only values allowed, where there is such a list.')
  choices?: readonly string[];

  @Optional(() => String, 'The formula that computes it on a write. Such a field cannot be supplied.')
  formula?: string;

  @Optional(() => String, 'What a form calls it. Where this is null, use `name`.')
  label?: string;

  @Optional(() => String, 'Help for whoever fills it in.')
  description?: string;

  @Optional(() => ValueScalar, 'What a new entry starts with. Null also where the source works it out for each entry.')
  defaultValue?: Value;

  @Optional(() => String, 'The fields of one group are the columns of a table.')
  group?: string;

  @Optional(() => String, "What a value has to match, in the source's own dialect. The source checks it.")
  pattern?: string;

  @Optional(() => String, 'What to tell a user whose value does not match `pattern`.')
  patternMessage?: string;

  @Required(() => [String], 'The fields whose values decide its choices, which `Template.choices` gives.')
  dependsOn!: readonly string[];
}

@ValueType('FieldChoices', 'The values that a cascading field allows, given the others.')
export class FieldChoicesType {
  @Required(() => String, "The field's name.")
  name!: string;

  @Required(() => [String], "In the source's order.")
  choices!: readonly string[];
}

@ValueType('Column', 'One column of a catalog.')
class ColumnType {
  @Required(() => String, 'What filters, orders and rows call it.')
  name!: string;

  @Required(() => FieldTypeEnum, 'The type of its values, whichever source they come from.')
  type!: FieldType;
}

@EntityType('Catalog', 'A named table with one set of columns, whose rows come from one source or several.')
export class CatalogType {
  @Required(() => ID, 'Its name in the configuration.')
  id!: string;

  @Optional(() => String, 'What its rows are.')
  description!: string | null;

  @Required(() => [ColumnType], "In the configuration's order.")
  columns!: ColumnType[];
}
