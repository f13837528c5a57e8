import { z } from 'zod';
import { ok } from '../../http/messages.js';
import { canSee, entryOf } from '../access.js';
import { bodyOf, type Context, type Route } from '../context.js';
import type { Entry, Link } from '../model.js';
import { entryJson } from '../wire/entry-json.js';
import { fieldJson, linkJson, tagJson } from '../wire/metadata-json.js';
import { collectionOf, type Json } from '../wire/odata.js';
import { fields, links, properties, tags, v1Fields } from '../wire/requests.js';
import { linkAdder, tagsNamed, withFieldsReplaced, withoutTemplate, withTemplate } from '../changes/metadata.js';
import { save } from '../changes/versions.js';

const fieldsRequest = {
  v1: v1Fields,
  v2: z.strictObject({ fields: fields.nullish() }).transform((request) => request.fields ?? []),
};
const tagsRequest = z.strictObject({ tags: tags.nullish() });
const linksRequest = {
  v1: z
    .array(z.strictObject({ targetId: z.int32(), linkTypeId: z.int32(), customProperties: properties }))
    .transform((all) =>
      all.map((link) => ({ ...link, otherEntryId: link.targetId, linkDefinitionId: link.linkTypeId })),
    ),
  v2: z.strictObject({ links: links.nullish() }).transform((request) => request.links ?? []),
};
const templateRequest = {
  v1: z.strictObject({ templateName: z.string().min(1), fields: v1Fields.nullish() }),
  v2: z.strictObject({ templateName: z.string().min(1), fields: fields.nullish() }),
};

export const metadataRoutes: Route[] = [
  ...replaceableSet('Fields', listFields, replaceFields),
  ...replaceableSet('Tags', listTags, replaceTags),
  ...replaceableSet('Links', listLinks, replaceLinks),
  {
    v1: 'PUT Entries/{entryId}/template',
    v2: 'PUT Entries/{entryId}/Template',
    handle: (context) => {
      const entry = entryOf(context);
      const request = bodyOf<z.infer<typeof templateRequest.v2>>(context, templateRequest[context.api]);
      save(context, entry, withTemplate(context, entry, request.templateName, request.fields ?? []));
      return ok(entryJson(context, entry));
    },
  },
  {
    v1: 'DELETE Entries/{entryId}/template',
    v2: 'DELETE Entries/{entryId}/Template',
    handle: (context) => {
      const entry = entryOf(context);
      if (entry.template) save(context, entry, withoutTemplate(context.store, entry));
      return ok(entryJson(context, entry));
    },
  },
];

function replaceableSet(
  name: string,
  list: (context: Context, entry: Entry) => Json[],
  replace: (context: Context, entry: Entry) => void,
): Route[] {
  const path = `Entries/{entryId}/${name}`;
  return [
    {
      v1: `GET ${path}`,
      v2: `GET ${path}`,
      handle: (context) => ok(collectionOf(context, list(context, entryOf(context)))),
    },
    {
      v1: `PUT ${path}`,
      v2: `PUT ${path}`,
      handle: (context) => {
        const entry = entryOf(context);
        replace(context, entry);
        return ok({ value: list(context, entry) });
      },
    },
  ];
}

function listFields(context: Context, entry: Entry): Json[] {
  return Object.keys(entry.fields).map((name) => fieldJson(context, entry, context.store.field(name), 'all'));
}

function replaceFields(context: Context, entry: Entry): void {
  const updates = bodyOf<z.infer<typeof fields>>(context, fieldsRequest[context.api]);
  save(context, entry, withFieldsReplaced(context.store, entry, updates));
}

function listTags({ store }: Context, entry: Entry): Json[] {
  return entry.tags.flatMap((name) => store.tags.named(name) ?? []).map(tagJson);
}

function replaceTags(context: Context, entry: Entry): void {
  save(context, entry, { ...entry, tags: tagsNamed(context.store, bodyOf(context, tagsRequest).tags ?? []) });
}

function listLinks(context: Context, entry: Entry): Json[] {
  const { store } = context;
  return store
    .linksOf(entry.id)
    .filter((link) => [link.sourceId, link.targetId].every((id) => canSee(context, store.entry(id))))
    .map((link) => linkJson(context, link));
}

function replaceLinks(context: Context, entry: Entry): void {
  const { store, api } = context;
  const addLinks = linkAdder(context, bodyOf<z.infer<typeof links>>(context, linksRequest[api]));
  save(context, entry, entry);
  // v1's body cannot name a link that points to the entry, so there such links stay.
  const isReplaced = (link: Link): boolean =>
    link.sourceId === entry.id || (api === 'v2' && link.targetId === entry.id);
  store.links = store.links.filter((link) => !isReplaced(link));
  addLinks(entry.id);
}
