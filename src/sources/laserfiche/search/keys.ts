import type { Property, Subject } from '../../../model/filter.js';
import { and, type Clause } from './command.js';
import { bracketed } from './text.js';

const KEYS: Partial<Record<Property, string>> = {
  name: 'LF:Name',
  createdAt: 'LF:Created',
  modifiedAt: 'LF:Modified',
  createdBy: 'LF:Creator',
  extension: 'LF:Ext',
  pageCount: 'LF:PageCount',
  fileSize: 'LF:EDocSize',
};

export const DOCUMENTS: Clause = '{LF:Name="*", Type=D}';
export const FOLDERS: Clause = '{LF:Name="*", Type=F}';
export const WITH_FILE: Clause = '{LF:EDocSize>0}';

/** What a search calls the subject. Undefined when it has no name there, or one that cannot be written. */
export function keyOf({ property, field }: Subject, escapesQuotes: boolean): string | undefined {
  if (property) return KEYS[property];
  const name = bracketed(field.name, escapesQuotes);
  return name && `[]:${name}`;
}

/** A property that an entry lacks is blank here, where Laserfiche might take it as 0. */
export function clauseOf({ property }: Subject, test: string): Clause {
  switch (property) {
    case 'name':
      return `{${test}, Type=DFS}`;
    case 'extension':
    case 'pageCount':
      return and([`{${test}}`, DOCUMENTS]);
    case 'fileSize':
      return and([`{${test}}`, WITH_FILE]);
    default:
      return `{${test}}`;
  }
}
