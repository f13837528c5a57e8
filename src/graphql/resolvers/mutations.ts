import type { GraphQLResolveInfo } from 'graphql';
import { createParameterDecorator, Ctx, FieldResolver, ID, Info, Mutation, Query, Resolver, Root } from 'type-graphql';
import type { Entry, Task } from '../../model/entry.js';
import { badInput, quote } from '../../model/errors.js';
import { localIdOf, sourceIdOf } from '../../model/ids.js';
import type { BatchResult } from '../../writes/batch.js';
import type { PendingContent } from '../../writes/inputs.js';
import { Writer } from '../../writes/writer.js';
import type { Context } from '../context.js';
import { OptionalArg, RequiredArg, type ParameterDecorator } from '../decorators.js';
import {
  CreateDocumentInput,
  EntryUpdate,
  EXPECT,
  FieldInput,
  UpdateDocumentInput,
  UpdateEntryInput,
  type DocumentContent,
} from '../inputs/writes.js';
import { lookAhead, Selection } from '../look-ahead.js';
import { DocumentType, EntryType, FolderType, TaskType } from '../types/entry.js';
import { UpdateResultType } from '../types/update-result.js';

const WithWriter = (): ParameterDecorator =>
  createParameterDecorator<Context>(({ context }) => new Writer(context.lookups, context.services));
const IdArg = (): ParameterDecorator => RequiredArg('id', () => ID, "The entry's id.");
const AutoRenameArg = (): ParameterDecorator =>
  RequiredArg('autoRename', () => Boolean, 'When the name is taken, let the source pick another.', false);

@Resolver()
export class MutationResolver {
  @Mutation(() => DocumentType, {
    nullable: true,
    description: 'Creates a document with a file, image pages, both or neither.',
  })
  createDocument(
    @WithWriter() writer: Writer,
    @Ctx() context: Context,
    @RequiredArg('input', () => CreateDocumentInput, 'The document.') input: CreateDocumentInput,
  ): Promise<Entry> {
    return writer.createDocument(input, contentOf(context, input));
  }

  @Mutation(() => DocumentType, {
    nullable: true,
    description: 'Additive: whatever the input does not name stays as it is.',
  })
  updateDocument(
    @WithWriter() writer: Writer,
    @Ctx() context: Context,
    @IdArg() id: string,
    @RequiredArg('input', () => UpdateDocumentInput, 'The changes.') input: UpdateDocumentInput,
  ): Promise<Entry> {
    return writer.updateDocument(id, input, contentOf(context, input));
  }

  @Mutation(() => DocumentType, { nullable: true, description: 'Removes one file. Pages and metadata stay.' })
  removeFile(@WithWriter() writer: Writer, @RequiredArg('id', () => ID, "The file's id.") id: string): Promise<Entry> {
    return writer.removeFile(id);
  }

  @Mutation(() => FolderType, { nullable: true, description: 'Creates an empty folder.' })
  createFolder(
    @WithWriter() writer: Writer,
    @RequiredArg('parent', () => ID, 'The folder to create it in.') parent: string,
    @RequiredArg('name', () => String, 'Its name.') name: string,
    @AutoRenameArg() autoRename: boolean,
  ): Promise<Entry> {
    return writer.createFolder(parent, name, autoRename);
  }

  @Mutation(() => EntryType, {
    nullable: true,
    description: 'Rename, move, or change the metadata of any entry. Additive.',
  })
  updateEntry(
    @WithWriter() writer: Writer,
    @IdArg() id: string,
    @RequiredArg('input', () => UpdateEntryInput, 'The changes.') input: UpdateEntryInput,
  ): Promise<Entry> {
    return writer.updateEntry(id, input);
  }

  @Mutation(() => [UpdateResultType], {
    description:
      "`updateEntry` for many, with few calls. One result for each item, in order; an item's failure leaves the others alone.",
  })
  updateEntries(
    @WithWriter() writer: Writer,
    @Info() info: GraphQLResolveInfo,
    @RequiredArg('items', () => [EntryUpdate], 'Those for one entry are written in this order.') items: EntryUpdate[],
  ): Promise<BatchResult[]> {
    return writer.updateEntries(items, new Selection(info).below('entry').wants());
  }

  @Mutation(() => EntryType, { nullable: true, description: 'Replaces the template and its values.' })
  setTemplate(
    @WithWriter() writer: Writer,
    @IdArg() id: string,
    @RequiredArg('template', () => String, "The template's name.") template: string,
    @OptionalArg('fields', () => [FieldInput], 'Its values. Any other field of the template becomes blank.')
    fields?: FieldInput[] | null,
    @OptionalArg('expect', () => [FieldInput], EXPECT) expect?: FieldInput[] | null,
  ): Promise<Entry> {
    return writer.setTemplate(id, template, fields ?? [], expect ?? []);
  }

  @Mutation(() => EntryType, { nullable: true, description: 'Removes the template and its values.' })
  removeTemplate(@WithWriter() writer: Writer, @IdArg() id: string): Promise<Entry> {
    return writer.removeTemplate(id);
  }

  @Mutation(() => TaskType, {
    nullable: true,
    description: "Copies an entry, with all that is in it. Check the task's `status`.",
  })
  copyEntry(
    @WithWriter() writer: Writer,
    @IdArg() id: string,
    @RequiredArg('parent', () => ID, 'The folder to copy it to.') parent: string,
    @OptionalArg('name', () => String, "Default: the original's.") name: string | null | undefined,
    @AutoRenameArg() autoRename: boolean,
  ): Promise<Task> {
    return writer.copyEntry(id, parent, name, autoRename);
  }

  @Mutation(() => TaskType, {
    nullable: true,
    description: "Deletes an entry, with all that is in it. Check the task's `status`.",
  })
  deleteEntry(
    @WithWriter() writer: Writer,
    @IdArg() id: string,
    @OptionalArg('auditReason', () => String, "The name of one of a Laserfiche repository's audit reasons.")
    auditReason?: string | null,
  ): Promise<Task> {
    return writer.deleteEntry(id, auditReason);
  }

  @Mutation(() => DocumentType, { nullable: true, description: 'Reserves a document that is under version control.' })
  checkOut(
    @WithWriter() writer: Writer,
    @IdArg() id: string,
    @OptionalArg('comment', () => String, 'Why, for others to see.') comment?: string | null,
  ): Promise<Entry> {
    return writer.changeVersionState('checkOut', id, comment);
  }

  @Mutation(() => DocumentType, { nullable: true, description: 'Makes one version of the changes since `checkOut`.' })
  checkIn(@WithWriter() writer: Writer, @IdArg() id: string): Promise<Entry> {
    return writer.changeVersionState('checkIn', id);
  }

  @Mutation(() => DocumentType, { nullable: true, description: 'Releases a document without making a version.' })
  undoCheckOut(@WithWriter() writer: Writer, @IdArg() id: string): Promise<Entry> {
    return writer.changeVersionState('undoCheckOut', id);
  }

  @Mutation(() => DocumentType, {
    nullable: true,
    description: 'Puts a document under version control, which `checkOut` needs.',
  })
  enableVersionControl(@WithWriter() writer: Writer, @IdArg() id: string): Promise<Entry> {
    return writer.changeVersionState('enableVersionControl', id);
  }

  @Mutation(() => Boolean, {
    nullable: true,
    description: 'Publishes a Jamio custom event that the configuration names. False when Jamio did not publish it.',
  })
  publishEvent(
    @WithWriter() writer: Writer,
    @Ctx() { wasNumber }: Context,
    @RequiredArg('source', () => ID, "The source's id.") source: string,
    @RequiredArg('event', () => String, 'Its name in the configuration.') event: string,
    @OptionalArg('fields', () => [FieldInput], "The event's fields.") fields?: FieldInput[] | null,
  ): Promise<boolean> {
    return writer.publishEvent(source, event, fields ?? [], wasNumber);
  }
}

@Resolver(() => TaskType)
export class TaskResolver {
  @Query(() => TaskType, {
    nullable: true,
    description:
      'Null once the source has forgotten it. Laserfiche v2 may take a minute to answer about a running task.',
  })
  task(
    @Ctx() { lookups }: Context,
    @RequiredArg('id', () => ID, 'From `copyEntry` or `deleteEntry`.') id: string,
  ): Promise<Task | null> {
    const source = lookups.source(sourceIdOf(id));
    if (!source.ids.isTask?.(localIdOf(id))) throw badInput(`Expected the id of a task, but got ${quote(id)}.`);
    return lookups.client(source.id).task?.(id) ?? Promise.resolve(null);
  }

  @FieldResolver(() => EntryType, { nullable: true, description: 'The copy, once it is made.' })
  entry(
    @Root() { entryId }: Task,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Entry | null> | null {
    return entryId ? context.lookups.entry(entryId, lookAhead(context, info)) : null;
  }
}

export function contentOf(context: Context, { file, imagePages, processing }: DocumentContent): PendingContent {
  const images = imagePages ?? [];
  return {
    hasFiles: Boolean(file) || images.length > 0,
    async receive() {
      const [received, pages] = await Promise.all([
        file ? context.receive(file) : undefined,
        Promise.all(images.map((image) => context.receive(image))),
      ]);
      return { file: received, imagePages: pages, processing: processing ?? { keepAsFile: true } };
    },
  };
}
