import { compilePattern } from '../expressions/index.js';
import type { Content } from '../model/changes.js';
import type { Entry, Task, Wants } from '../model/entry.js';
import { badInput, quote, readOnlyClient } from '../model/errors.js';
import { localIdOf, sourceIdOf, joinId } from '../model/ids.js';
import { lacks, requireCapability, type Folders, type Source } from '../model/source.js';
import { readProperties } from '../query/entry-tokens.js';
import type { Lookups } from '../query/lookups.js';
import { mayOnlyRead } from '../query/rights.js';
import { scopeOf, withReferenceNames } from '../query/scopes.js';
import { Attempt, type WriteServices } from './attempt.js';
import { Batch, type BatchResult } from './batch.js';
import { EntryUpdate, UPDATE_CALLS } from './entry-update.js';
import { checkEventFields } from './event-fields.js';
import { checkExpectations } from './expectations.js';
import type { FieldInput } from './field-input.js';
import type { BatchItem, CreateInput, Maybe, PendingContent, UpdateInput } from './inputs.js';
import { checkedName, folderIn } from './placement.js';
import { prepareFields, resolveTemplate } from './prepare-fields.js';

const VERSION_STEPS = {
  enableVersionControl: 'put the document under version control',
  checkOut: 'checked the document out',
  checkIn: 'checked the document in',
  undoCheckOut: 'undid the check-out',
};

/**
 * The mutations, for any source. Each locks the entries that it rewrites, then reads, checks and writes.
 * The number beside a mutation's name is the calls that it expects to make from its first change on.
 */
export class Writer {
  constructor(
    /** The request's. What it has read is forgotten after each write. */
    private readonly request: Lookups,
    private readonly services: WriteServices,
  ) {}

  createDocument(input: CreateInput, pending: PendingContent): Promise<Entry> {
    return this.run('createDocument', 3, async (attempt) => {
      const { lookups } = attempt;
      const { parent, name, namePattern, autoRename } = input;
      const source = lookups.source(sourceIdOf(parent));
      const parentId = parent === source.id ? null : folderIn(lookups, source, parent);
      if (name != null && namePattern != null) throw badInput('createDocument takes name or namePattern, not both.');
      const pattern = namePattern == null ? undefined : compilePattern(namePattern);

      const template = input.template == null ? undefined : await resolveTemplate(lookups, source, input.template);
      const placement = { parentId, name: name ?? undefined };
      const write = { source, template, inputs: input.fields ?? [], placement, mode: { type: 'create' } } as const;
      const { fields, definitions, ownDefinitions } = await prepareFields(lookups, this.services.formulas, write);
      const tokenNames = pattern?.names ?? [];
      const withProperties = await readProperties(lookups, tokenNames, placement, ownDefinitions);
      const scope = scopeOf(await withReferenceNames(lookups, fields, tokenNames), definitions, source.timeZone);
      const givenName = pattern?.render(withProperties(scope)) ?? name;

      const writes = attempt.writesOf(source);
      const content = await this.receive(source, pending, async () => writes.checkCredential?.());
      const document = {
        ...content,
        parentId,
        name: checkedName(givenName ?? content.file?.name),
        autoRename,
        template,
        fields,
        tags: input.tags ?? [],
      };
      return created(attempt, 'created the document', writes.createDocument(document));
    });
  }

  updateDocument(id: string, input: UpdateInput, pending: PendingContent): Promise<Entry> {
    return this.run('updateDocument', UPDATE_CALLS, async (attempt) => {
      const update = new EntryUpdate(attempt, id, input, { hasFiles: pending.hasFiles, mustBeDocument: true });
      // Files may take long, so they are waited for without the lock, and the entry is read again after them.
      return update.run(await this.receive(update.source, pending, () => update.prepare()));
    });
  }

  updateEntry(id: string, input: UpdateInput): Promise<Entry> {
    return this.run('updateEntry', UPDATE_CALLS, (attempt) => new EntryUpdate(attempt, id, input).run());
  }

  /** `wants` is what the caller will ask of the entries afterwards. */
  updateEntries(items: readonly BatchItem[], wants: Wants): Promise<BatchResult[]> {
    return new Batch(this.request, this.services, wants).run(items);
  }

  setTemplate(id: string, name: string, inputs: FieldInput[], expect: FieldInput[] = []): Promise<Entry> {
    return this.runLocked('setTemplate', 3, id, async (attempt, source) => {
      const { lookups } = attempt;
      const [found, template] = await Promise.all([lookups.existingEntry(id), resolveTemplate(lookups, source, name)]);
      const entry = await checkExpectations(lookups, found, expect);
      const mode = { type: 'replaceTemplate', entry } as const;
      const { fields } = await prepareFields(lookups, this.services.formulas, { source, template, inputs, mode });
      await attempt.step('set the template', attempt.writesOf(source).setTemplate(entry, template, fields));
      return attempt.readBack(id);
    });
  }

  removeTemplate(id: string): Promise<Entry> {
    return this.runLocked('removeTemplate', 2, id, async (attempt, source) => {
      const entry = await attempt.lookups.existingEntry(id);
      await attempt.step('removed the template', attempt.writesOf(source).setTemplate(entry, null, []));
      return attempt.readBack(id);
    });
  }

  removeFile(fileId: string): Promise<Entry> {
    return this.run('removeFile', 2, (attempt) => {
      const source = attempt.lookups.source(sourceIdOf(fileId));
      const owner = source.ids.ownerOfFile?.(localIdOf(fileId));
      if (!owner || !source.ids.isEntry(owner)) {
        throw badInput(`Expected the id of a file, as in \`files { id }\`, but got ${quote(fileId)}.`);
      }
      const id = joinId(source.id, owner);
      attempt.target(id);
      return attempt.holding([id], async () => {
        await attempt.step('removed the file', attempt.writesOf(source).removeFile(fileId));
        return attempt.readBack(id);
      });
    });
  }

  createFolder(parent: string, name: string, autoRename: boolean): Promise<Entry> {
    return this.run('createFolder', 1, (attempt) => {
      const { lookups } = attempt;
      const source = lookups.source(sourceIdOf(parent));
      const placement = { parentId: folderIn(lookups, source, parent), name: checkedName(name), autoRename };
      return created(attempt, 'created the folder', foldersOf(lookups, source).create(placement));
    });
  }

  /** The original is locked, so that no half-done change is copied. */
  copyEntry(id: string, parent: string, name: Maybe<string>, autoRename: boolean): Promise<Task> {
    return this.runLocked('copyEntry', 2, id, async (attempt, source) => {
      const { lookups } = attempt;
      const parentId = folderIn(lookups, source, parent);
      const placement = { parentId, name: checkedName(name ?? (await lookups.existingEntry(id)).name), autoRename };
      return started(attempt, 'copy', foldersOf(lookups, source).copy(id, placement));
    });
  }

  deleteEntry(id: string, auditReason: Maybe<string>): Promise<Task> {
    return this.runLocked('deleteEntry', 2, id, (attempt, source) =>
      started(attempt, 'deletion', attempt.writesOf(source).deleteEntry(id, auditReason ?? undefined)),
    );
  }

  changeVersionState(change: keyof typeof VERSION_STEPS, id: string, comment?: Maybe<string>): Promise<Entry> {
    return this.runLocked(change, 1, id, (attempt, source) => {
      const { versions } = attempt.lookups.client(source.id);
      if (!versions) throw lacks(source.id, 'VERSION_CONTROL');
      return attempt.step(VERSION_STEPS[change], versions[change](id, comment ?? undefined));
    });
  }

  /** `wasNumber` tells the digits of a long number from a text. */
  publishEvent(
    sourceId: string,
    event: string,
    inputs: FieldInput[],
    wasNumber?: (text: string) => boolean,
  ): Promise<boolean> {
    return this.run('publishEvent', 1, (attempt) => {
      const source = attempt.lookups.source(sourceId);
      requireCapability(source, 'EVENTS');
      const { events } = attempt.lookups.client(sourceId);
      if (!events) throw lacks(sourceId, 'EVENTS');
      const fields = checkEventFields(source, events.fieldsOf(event), inputs, wasNumber);
      return attempt.step('sent the event', events.publish(event, fields));
    });
  }

  private async run<T>(mutation: string, calls: number, work: (attempt: Attempt) => Promise<T>): Promise<T> {
    const attempt = new Attempt(this.request, this.services, mutation, calls);
    try {
      const result = await work(attempt);
      attempt.end();
      return result;
    } catch (error) {
      attempt.end(error);
      throw error;
    }
  }

  private runLocked<T>(
    mutation: string,
    calls: number,
    id: string,
    work: (attempt: Attempt, source: Source) => Promise<T>,
  ): Promise<T> {
    return this.run(mutation, calls, (attempt) => {
      const source = attempt.target(id);
      return attempt.holding([id], () => work(attempt, source));
    });
  }

  /** No file is taken from a caller who may not write, or whom `check` refuses. */
  private async receive(source: Source, pending: PendingContent, check: () => Promise<unknown>): Promise<Content> {
    if (pending.hasFiles) {
      if (mayOnlyRead(this.request, source.id)) throw readOnlyClient(source.id);
      await check();
    }
    return pending.receive();
  }
}

async function created(attempt: Attempt, step: string, creation: Promise<Entry>): Promise<Entry> {
  const entry = await attempt.step(step, creation);
  attempt.write.entryId = entry.id;
  return entry;
}

async function started(attempt: Attempt, what: string, start: Promise<Task>): Promise<Task> {
  const task = await start;
  attempt.write.done.push(`started the ${what} as task ${task.id} (${task.status})`);
  return task;
}

function foldersOf(lookups: Lookups, source: Source): Folders {
  const { folders } = lookups.client(source.id);
  if (!folders) throw lacks(source.id, 'FOLDERS');
  return folders;
}
