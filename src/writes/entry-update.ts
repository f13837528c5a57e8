import { hash } from 'node:crypto';
import type { Content, EntryChanges } from '../model/changes.js';
import type { Entry, Link } from '../model/entry.js';
import { badInput } from '../model/errors.js';
import { CHANGED } from '../model/leases.js';
import { findNamed } from '../model/names.js';
import type { Source } from '../model/source.js';
import type { Attempt } from './attempt.js';
import { checkExpectations } from './expectations.js';
import type { Formulas } from './formulas.js';
import { NO_FILES, type UpdateInput } from './inputs.js';
import { checkedName, entryIn, folderIn } from './placement.js';
import { prepareFields, resolveTemplate } from './prepare-fields.js';

/** The write, a second step such as an attachment, and reading the entry back. */
export const UPDATE_CALLS = 3;

export interface PreparedUpdate {
  entry: Entry;
  changes: EntryChanges;
}

/** An additive change to one entry. Making one checks all that can be checked without a call. */
export class EntryUpdate {
  readonly source: Source;
  private readonly given: Omit<EntryChanges, keyof Content | 'template' | 'fields'>;
  private readonly changesFields: boolean;

  constructor(
    readonly attempt: Attempt,
    private readonly id: string,
    private readonly input: UpdateInput,
    private readonly options: { hasFiles?: boolean; mustBeDocument?: boolean } = {},
  ) {
    const { lookups } = attempt;
    const source = (this.source = attempt.target(id));
    const toLinks = (links: UpdateInput['addLinks']): Link[] =>
      (links ?? []).map(({ label, entry }) => ({ label, entryId: entryIn(lookups, source, entry) }));
    this.given = {
      name: input.name == null ? undefined : checkedName(input.name),
      parentId: input.parent == null ? undefined : folderIn(lookups, source, input.parent),
      addTags: input.addTags ?? [],
      removeTags: input.removeTags ?? [],
      addLinks: toLinks(input.addLinks),
      removeLinks: toLinks(input.removeLinks),
    };
    this.changesFields = Boolean(input.fields?.length) || input.template != null;
    if (!this.changesFields && !options.hasFiles && !Object.values(this.given).some((change) => change?.length)) {
      throw badInput('The update has nothing in it. Name at least one thing to change.');
    }
  }

  /** Locks, reads, writes and reads back. A link is part of both its ends, so both are locked. */
  run(content = NO_FILES): Promise<Entry> {
    const { attempt, id, given } = this;
    const linked = [...given.addLinks, ...given.removeLinks].map(({ entryId }) => entryId);
    return attempt.holding(
      [id, ...linked],
      async () => this.send(await this.prepare(undefined, content)),
      (entry) => markOf(entry, attempt.services.formulas),
    );
  }

  /** Checks the change against the entry, which is read unless it is given. Writes nothing. */
  async prepare(listed?: Entry, content = NO_FILES): Promise<PreparedUpdate> {
    const { id, source, input, given } = this;
    const { lookups, services } = this.attempt;
    const found = listed ?? (await lookups.existingEntry(id));
    if (this.options.mustBeDocument && found.kind !== 'DOCUMENT') {
      throw badInput(`${id} is a ${found.kind.toLowerCase()}, not a document. Use updateEntry.`);
    }
    const entry = await checkExpectations(lookups, found, input.expect ?? []);
    const template = input.template == null ? undefined : await resolveTemplate(lookups, source, input.template);
    const write = {
      source,
      template: template ?? entry.templateName,
      inputs: input.fields ?? [],
      placement: { name: given.name, parentId: given.parentId },
      mode: { type: 'merge', entry },
    } as const;
    const fields = this.changesFields ? (await prepareFields(lookups, services.formulas, write)).fields : [];
    return { entry, changes: { ...given, ...content, template, fields } };
  }

  async send({ entry, changes }: PreparedUpdate): Promise<Entry> {
    const { attempt } = this;
    const updated = await attempt.step('updated the entry', attempt.writesOf(this.source).update(entry, changes));
    return updated ?? attempt.readBack(this.id);
  }
}

/**
 * A digest of all that a batch takes from a search's row: the template, and the fields that its formulas use. A write
 * leaves this on the entry's lock, and so tells a later batch whether the search has caught up with it.
 */
export function markOf({ id, sourceId, templateName, fields, hasAllFields }: Entry, formulas: Formulas): string {
  const names = formulas.namesUsedBy(sourceId, templateName);
  if (names.length > 0 && fields.length === 0 && !hasAllFields) return CHANGED;
  const values = names.map((name) => {
    const { cells = [], isCut = false } = findNamed(fields, name) ?? {};
    return isCut || cells.length > 1 ? 'many' : cells;
  });
  return hash('sha256', JSON.stringify([id, templateName, values]), 'base64url');
}
