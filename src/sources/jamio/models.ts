import type { CatalogPart, Column } from '../../model/catalog.js';
import type { FieldDefinition, Template } from '../../model/template.js';
import type { JamioConfig, JamioFieldConfig } from './settings.js';

export interface ModelField extends FieldDefinition {
  /** Undefined when the catalog leaves the field out. */
  column?: string;
}

/** What a catalog's rows are. Jamio's replies do not say, so the configuration does. */
export interface RowShape {
  fields: readonly ModelField[];
  createdAt?: ModelField;
  modifiedAt?: ModelField;
}

export interface Model extends Template, RowShape {
  modelUrl: string;
  catalogUrl: string;
  isInSearch: boolean;
  /** The column that holds each record's own name. Only a column can be sorted by. */
  nameColumn?: string;
}

/** The resources of one type, as a part of a catalog lists them. */
export interface Resources extends RowShape {
  resourceType: string;
  /** Undefined for the type's own catalog. */
  catalog?: string;
}

export function resourcesOf(
  { resourceType = '', catalog, createdAt, modifiedAt }: CatalogPart,
  columns: readonly Column[],
): Resources {
  const toField = ({ name, type }: Column): ModelField => ({
    name,
    type,
    column: name,
    isRequired: false,
    isMultiValue: false,
  });
  const times = [createdAt, modifiedAt].map((name) => (name ? toField({ name, type: 'DATE_TIME' }) : undefined));
  return { resourceType, catalog, fields: columns.map(toField), createdAt: times[0], modifiedAt: times[1] };
}

export function modelsOf({ templates }: JamioConfig): Model[] {
  return Object.entries(templates).map(([name, template]) => {
    const fields = fieldsOf(template.fields);
    return {
      name,
      description: template.description ?? null,
      modelUrl: template.model,
      catalogUrl: template.catalog,
      isInSearch: template.inSearch,
      nameColumn: template.name,
      fields,
      createdAt: fields.find((field) => field.name === template.createdAt),
      modifiedAt: fields.find((field) => field.name === template.modifiedAt),
    };
  });
}

export function fieldsOf(declared: Record<string, JamioFieldConfig>): ModelField[] {
  return Object.entries(declared).map(([name, field]) => ({
    name,
    type: field.type,
    isRequired: field.required,
    isMultiValue: field.multiValue,
    maxLength: field.maxLength,
    choices: field.choices,
    label: field.label,
    description: field.description,
    column: field.inCatalog ? (field.column ?? name) : undefined,
  }));
}
