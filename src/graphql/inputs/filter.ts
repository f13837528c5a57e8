import { ID, InputType, Int } from 'type-graphql';
import type { EntryKind } from '../../model/entry.js';
import type { FilterInput } from '../../query/filter.js';
import type { OrderInput } from '../../query/order.js';
import { enumOf, Optional, Required } from '../decorators.js';
import { ValueScalar } from '../scalars.js';
import { LaserficheFilter } from '../laserfiche/filter.js';
import { boundsOn, DateTimeFilter, IntFilter, StringFilter } from './operators.js';

const EntryKindEnum = enumOf<EntryKind>('EntryKind', 'The type of an entry.', {
  DOCUMENT: 'A Laserfiche document or a Jamio record.',
  FOLDER: 'A Laserfiche folder.',
  SHORTCUT: 'A Laserfiche shortcut.',
  RESOURCE: 'Any other Jamio resource. Only catalogs list these.',
});

@InputType({
  description: 'Tests on one field. Each holds when any value passes it; on a blank field only `isBlank` can hold.',
})
class FieldFilter extends boundsOn<unknown>(() => ValueScalar) {
  @Required(() => String, "The field's name; in a catalog, the column's.")
  name!: string;

  @Optional(() => ValueScalar, 'Is this value. A reference is matched by its id, or else by its name.')
  override eq?: unknown;

  @Optional(() => [ValueScalar], 'Is one of these.')
  in?: unknown[];

  @Optional(() => String, 'Has this text in it.')
  contains?: string;

  @Optional(() => String, 'Starts with this text.')
  startsWith?: string;

  @Optional(() => String, 'Ends with this text.')
  endsWith?: string;

  @Optional(() => ID, 'The id of the entry that a REFERENCE field points to.')
  refersTo?: string;

  @Optional(() => Boolean, 'Whether the field has no value, or the entry does not have the field.')
  isBlank?: boolean;
}

@InputType({ description: 'A folder to search in.' })
class FolderScope {
  @Required(() => ID, "The folder's id.")
  id!: string;

  @Required(() => Boolean, 'Whether its subfolders count too.', true)
  recursive!: boolean;
}

@InputType({ description: 'Two words or phrases near each other.' })
class Proximity {
  @Required(() => String, 'One of them.')
  a!: string;

  @Required(() => String, 'The other.')
  b!: string;

  @Required(() => Int, 'The most words between them.')
  within!: number;
}

@InputType({ description: "A search of documents' text, by whole words. Punctuation is ignored." })
class TextFilter {
  @Optional(() => [String], 'All of these, anywhere.')
  words?: string[];

  @Optional(() => String, 'These words, in this order.')
  phrase?: string;

  @Optional(() => Proximity, 'Two words or phrases near each other.')
  near?: Proximity;
}

@InputType({ description: 'Which entries to list. Its members all have to hold, and mean the same on every source.' })
export class EntryFilter implements FilterInput {
  @Optional(() => [EntryFilter], 'All of these hold. True when empty.')
  and?: EntryFilter[];

  @Optional(() => [EntryFilter], 'At least one of these holds. False when empty.')
  or?: EntryFilter[];

  @Optional(() => EntryFilter, 'This does not hold. Entries whose field is blank are included.')
  not?: EntryFilter;

  @Optional(() => [EntryKindEnum], 'The entry is of one of these kinds.')
  kinds?: EntryKind[];

  @Optional(() => StringFilter, "The entry's name.")
  name?: StringFilter;

  @Optional(() => String, 'The name of its template.')
  template?: string;

  @Optional(() => [FieldFilter], 'All of them hold.')
  fields?: FieldFilter[];

  @Optional(() => DateTimeFilter, 'When it was created.')
  createdAt?: DateTimeFilter;

  @Optional(() => DateTimeFilter, 'When it was last changed.')
  modifiedAt?: DateTimeFilter;

  @Optional(() => StringFilter, 'The user who created it.')
  createdBy?: StringFilter;

  @Optional(() => String, 'It has this tag.')
  tag?: string;

  @Optional(() => FolderScope, 'It is in this folder.')
  inFolder?: FolderScope;

  @Optional(() => StringFilter, "Its file's extension, without the dot.")
  extension?: StringFilter;

  @Optional(() => IntFilter, "A document's number of pages.")
  pageCount?: IntFilter;

  @Optional(() => IntFilter, "Its file's size in bytes.")
  fileSize?: IntFilter;

  @Optional(() => TextFilter, 'Its full text.')
  text?: TextFilter;

  @Optional(() => LaserficheFilter, 'Criteria that only Laserfiche has. No entry of another source matches them.')
  laserfiche?: LaserficheFilter;
}

const OrderKey = enumOf<NonNullable<OrderInput['by']>>('OrderKey', 'A property to sort by.', {
  NAME: "The entry's name, whatever its case.",
  CREATED_AT: 'When it was created.',
  MODIFIED_AT: 'When it was last changed.',
  KIND: 'Folders before all other entries.',
  CREATED_BY: 'The user who created it.',
  TEMPLATE: "Its template's name.",
  EXTENSION: "Its file's extension.",
  FILE_SIZE: "Its file's size.",
  PAGE_COUNT: "A document's number of pages.",
});

const Direction = enumOf('Direction', 'Which way to sort. Blanks come last either way.', {
  ASC: 'Lowest first.',
  DESC: 'Highest first.',
});

@InputType({ description: 'One key of an order. Exactly one of `by` and `field`.' })
export class EntryOrder implements OrderInput {
  @Optional(() => OrderKey, 'A property of the entry.')
  by?: OrderInput['by'];

  @Optional(() => String, 'A field, by its first value; in a catalog, a column.')
  field?: string;

  @Required(() => Direction, 'Which way.', 'ASC')
  direction!: OrderInput['direction'];
}
