import { Directive, ID, Int, InterfaceType } from 'type-graphql';
import type { EntryKind, ExportFormat, Task } from '../../model/entry.js';
import type { Right } from '../../model/rights.js';
import type { FieldType } from '../../model/values.js';
import { EntityType, enumOf, Optional, Required, ValueType } from '../decorators.js';
import { SafeIntScalar } from '../scalars.js';

// The members that need work are declared where they are resolved, in ../resolvers.

export const TYPE_NAMES: Record<EntryKind, string> = {
  DOCUMENT: 'Document',
  FOLDER: 'Folder',
  SHORTCUT: 'Shortcut',
  RESOURCE: 'Resource',
};

@Directive('@key(fields: "id")')
@InterfaceType('Entry', { description: 'Anything that a source keeps.' })
export abstract class EntryType {
  @Required(() => ID, "`<source id>:<the source's own id>`, such as `archive:42` or `works:/<repository>/Data/<id>`.")
  id!: string;

  @Required(() => String, 'Its name in the source.')
  name!: string;
}

@EntityType('Document', 'A Laserfiche document, or a Jamio Data resource with its attachments.', EntryType)
export class DocumentType extends EntryType {}

@EntityType('Folder', 'A Laserfiche folder or record series.', EntryType)
export class FolderType extends EntryType {}

@EntityType('Shortcut', 'A Laserfiche entry that stands for another.', EntryType)
export class ShortcutType extends EntryType {}

@EntityType('Resource', 'Any other Jamio resource: a notification, an identity, a task.', EntryType)
export class ResourceType extends EntryType {
  @Required(() => String, "Jamio's name for its type, such as Notification.")
  resourceType!: string;
}

export const RightEnum = enumOf<Right>('Right', 'Something that the caller may do with an entry.', {
  READ: 'Read its fields and content.',
  WRITE_FIELDS: 'Change its fields, template, tags and links.',
  WRITE_CONTENT: "Change a document's file.",
  RENAME: 'Change its name.',
  DELETE: 'Delete it.',
  CREATE_CHILDREN: 'Create documents or folders in a folder.',
});

export const ExportFormatEnum = enumOf<ExportFormat>('ExportFormat', "What a document's pages are exported as.", {
  PDF: 'Their images, in one PDF.',
  PNG: 'The image of one page.',
  TEXT: 'Their text.',
});

export const FieldTypeEnum = enumOf<FieldType>(
  'FieldType',
  'What the values of a field are. `Value` gives their forms.',
  {
    TEXT: 'Text, or a choice from a list.',
    INTEGER: 'A whole number.',
    DECIMAL: 'An exact decimal number.',
    BOOLEAN: 'True or false.',
    DATE: 'A calendar date.',
    DATE_TIME: 'An instant.',
    TIME: 'A time of day.',
    REFERENCE: 'A pointer to another entry.',
  },
);

@ValueType('Field', 'A field of an entry, with its values.')
export class EntryFieldType {
  @Required(() => String, 'As the source spells it.')
  name!: string;

  @Required(() => FieldTypeEnum, 'The type of its values.')
  type!: FieldType;
}

@ValueType('File', "A Laserfiche document's electronic file, or a Jamio attachment.")
export class FileType {
  @Required(() => ID, 'For `removeFile`.')
  id!: string;

  @Required(() => String, 'With its extension.')
  name!: string;

  @Optional(() => SafeIntScalar, 'In bytes.')
  size!: number | null;

  @Optional(() => String, "Such as application/pdf. Jamio keeps none, so there it follows from the name's extension.")
  mediaType!: string | null;
}

@ValueType('Page', 'One page of a Laserfiche document.')
export class PageType {
  @Required(() => Int, 'Counted from 1.')
  number!: number;
}

@ValueType('Link', 'A link from one entry to another.')
export class LinkType {
  @Required(() => String, "The label of this entry's end of the link, such as Supersedes.")
  label!: string;
}

const TaskStatus = enumOf<Task['status']>('TaskStatus', 'How far a task is.', {
  RUNNING: 'Not ended yet: ask `task` later.',
  COMPLETED: 'Done.',
  FAILED: 'Stopped by an error. What it had done until then stays done.',
  CANCELLED: 'Stopped by someone. What it had done until then stays done.',
});

@ValueType('Task', 'A copy or deletion, which a source may finish after it has answered.')
export class TaskType {
  @Required(() => ID, 'For `task`.')
  id!: string;

  @Required(() => TaskStatus, 'Only COMPLETED means that it worked.')
  status!: Task['status'];

  @Optional(() => Int, 'From 0 to 100.')
  percentComplete!: number | null;

  @Optional(() => String, "The source's reason, when it failed.")
  error!: string | null;
}
