import { ID, Int } from 'type-graphql';
import type { FieldType } from '../../model/values.js';
import { EntityType, Optional, Required, ValueType } from '../decorators.js';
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
