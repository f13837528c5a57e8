import { ID } from 'type-graphql';
import type { Entry } from '../../model/entry.js';
import type { BatchResult } from '../../writes/batch.js';
import { Optional, Required, ValueType } from '../decorators.js';
import { EntryType } from './entry.js';

@ValueType('UpdateResult', 'What became of one item of `updateEntries`.')
export class UpdateResultType implements BatchResult {
  @Required(() => ID, 'The id that the item gave.')
  id!: string;

  @Optional(() => EntryType, 'The entry after the change; null when the item failed.')
  entry!: Entry | null;

  @Optional(
    () => String,
    'Null when the item was written. Otherwise the code that `updateEntry` would have failed with.',
  )
  code!: string | null;

  @Optional(() => String, 'What went wrong.')
  message!: string | null;
}
