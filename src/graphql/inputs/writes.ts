import { GraphQLUpload } from 'graphql-upload-minimal';
import { Field, ID, InputType } from 'type-graphql';
import type { Processing } from '../../model/changes.js';
import type { FieldInput as AnyFieldInput } from '../../writes/field-input.js';
import type { BatchItem, CreateInput, UpdateInput } from '../../writes/inputs.js';
import type { UploadHandle } from '../context.js';
import { enumOf, Optional, Required } from '../decorators.js';
import { ValueScalar } from '../scalars.js';

@InputType({ description: 'A value for a field. Exactly one of `value`, `values` and `pattern`.' })
export class FieldInput implements AnyFieldInput {
  @Required(() => String, "The field's name, in any case.")
  name!: string;

  @Optional(() => ValueScalar, 'Its one value.')
  value?: unknown;

  @Field(() => [ValueScalar], {
    nullable: 'itemsAndList',
    description: 'All of its values. `[]` clears the field, and null or `""` leaves a row of a field group blank.',
  })
  values?: unknown[];

  @Optional(() => String, 'In place of `value`: a text with %(...) tokens, filled as `namePattern` is.')
  pattern?: string;
}

const PageImageType = enumOf<NonNullable<Processing['pageImageType']>>('PageImageType', 'How generated pages look.', {
  BLACK_AND_WHITE: 'The smallest.',
  STANDARD_COLOR: "Laserfiche's default.",
  HIGH_QUALITY_COLOR: 'The largest.',
});

@InputType({ description: 'What Laserfiche does with uploaded files.' })
class ProcessingOptions implements Processing {
  @Required(
    () => Boolean,
    'True keeps a text or image file as the file it is; false lets Laserfiche turn it into pages.',
    true,
  )
  keepAsFile!: boolean;

  @Optional(() => Boolean, "Extract the file's text, for searches. Default: false.")
  generateText?: boolean;

  @Optional(() => Boolean, 'Render the file as image pages. Default: false.')
  generatePages?: boolean;

  @Optional(() => PageImageType, 'For `generatePages`.')
  pageImageType?: Processing['pageImageType'];

  @Optional(() => Boolean, 'Run OCR on `imagePages`. Default: true.')
  ocrImagePages?: boolean;
}

@InputType()
export abstract class DocumentContent {
  @Optional(() => String, 'The name of a template. A Jamio record needs one, and keeps it.')
  template?: string;

  @Optional(() => [FieldInput], 'Checked against the template before anything is written.')
  fields?: FieldInput[];

  @Optional(
    () => GraphQLUpload,
    "Becomes, or replaces, a Laserfiche document's file; is added as an attachment on Jamio.",
  )
  file?: UploadHandle;

  @Optional(() => [GraphQLUpload], 'Appended as pages: up to 10 TIFF, JPEG or PNG files, 100 MB together.')
  imagePages?: UploadHandle[];

  @Optional(() => ProcessingOptions, 'What Laserfiche does with the files.')
  processing?: ProcessingOptions;
}

@InputType({ description: 'A new Laserfiche document or Jamio record.' })
export class CreateDocumentInput extends DocumentContent implements CreateInput {
  @Required(() => ID, "A folder's id, or the id of a source that has no folders.")
  parent!: string;

  @Optional(() => String, "Defaults to the file's name. Always literal text.")
  name?: string;

  @Optional(() => String, 'Instead of `name`: a text with %(...) tokens, filled from the fields after their formulas.')
  namePattern?: string;

  @Required(() => Boolean, 'When the name is taken, let the source pick another.', false)
  autoRename!: boolean;

  @Optional(() => [String], 'The names of its tags.')
  tags?: string[];
}

@InputType({ description: 'A link to another entry of the same source.' })
class LinkInput {
  @Required(() => String, "The label of this entry's end of the link.")
  label!: string;

  @Required(() => ID, 'The entry at the other end.')
  entry!: string;
}

export const EXPECT =
  'The values that the caller last saw; `values: []` expects a blank. If one differs now, nothing is written, ' +
  'and the CONFLICT has the present values in `extensions.current`.';

@InputType({ description: 'Changes to a document. Whatever it does not name stays as it is.' })
export class UpdateDocumentInput extends DocumentContent implements UpdateInput {
  @Optional(() => [String], 'Tags to add.')
  addTags?: string[];

  @Optional(() => [LinkInput], 'Links to add.')
  addLinks?: LinkInput[];

  @Optional(() => [FieldInput], EXPECT)
  expect?: FieldInput[];
}

@InputType({ description: 'Changes to any entry. Whatever it does not name stays as it is.' })
export class UpdateEntryInput implements UpdateInput {
  @Optional(() => String, 'A new name.')
  name?: string;

  @Optional(() => ID, 'The folder to move it to.')
  parent?: string;

  @Optional(() => [FieldInput], 'The fields to change.')
  fields?: FieldInput[];

  @Optional(() => [String], 'Tags to add.')
  addTags?: string[];

  @Optional(() => [String], 'Tags to remove.')
  removeTags?: string[];

  @Optional(() => [LinkInput], 'Links to add.')
  addLinks?: LinkInput[];

  @Optional(() => [LinkInput], 'Links to remove.')
  removeLinks?: LinkInput[];

  @Optional(() => [FieldInput], EXPECT)
  expect?: FieldInput[];
}

@InputType({ description: 'One item of `updateEntries`.' })
export class EntryUpdate implements BatchItem {
  @Required(() => ID, "The entry's id.")
  id!: string;

  @Required(() => UpdateEntryInput, 'The changes.')
  input!: UpdateEntryInput;
}
