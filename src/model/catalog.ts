import type { FieldType } from './values.js';

export interface Catalog {
  id: string;
  description: string | null;
  columns: Column[];
  parts: CatalogPart[];
}

export interface Column {
  name: string;
  type: FieldType;
}

/** Where some of a catalog's rows come from. */
export interface CatalogPart {
  sourceId: string;
  template?: string;
  syntax?: string;
  resourceType?: string;
  /** With `resourceType`: the source's catalog that lists them, and its columns that stand for their times. */
  catalog?: string;
  createdAt?: string;
  modifiedAt?: string;
  /** Column name to field name, for the columns whose field has another name. Null: this part has no such field. */
  renamed: ReadonlyMap<string, string | null>;
}

/** The columns that a part has, under its source's names for them. */
export function columnsOf(part: CatalogPart, { columns }: Catalog): Column[] {
  return columns.flatMap((column) => {
    const name = fieldNameOf(part, column);
    return name === null ? [] : { name, type: column.type };
  });
}

export function fieldNameOf(part: CatalogPart, column: Column): string | null {
  const renamed = part.renamed.get(column.name);
  return renamed === undefined ? column.name : renamed;
}
