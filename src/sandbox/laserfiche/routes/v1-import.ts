import { z } from 'zod';
import { sizeOf } from '../../common/content.js';
import { HttpError, type Reply } from '../../http/messages.js';
import { folderOf } from '../access.js';
import { flagOf, urlOf, type Context, type Route } from '../context.js';
import type { Entry } from '../model.js';
import { multipartOf } from '../wire/multipart.js';
import type { Json } from '../wire/odata.js';
import { optionalFlag, optionalText, tags, v1Fields } from '../wire/requests.js';
import { electronicFile } from '../changes/documents.js';
import { linkAdder, tagsNamed, templateNamed, withFieldsReplaced } from '../changes/metadata.js';
import { createEntry } from '../changes/tree.js';

const link = z
  .strictObject({ linkTypeId: z.int32(), otherSourceId: z.int32(), isSource: optionalFlag })
  .transform(({ linkTypeId, otherSourceId, isSource }) => ({
    linkDefinitionId: linkTypeId,
    otherEntryId: otherSourceId,
    isSource: isSource ?? false,
  }));

const importRequest = z.strictObject({
  template: optionalText,
  volumeName: optionalText,
  metadata: z
    .strictObject({ fields: v1Fields.nullish(), tags: tags.nullish(), links: link.array().nullish() })
    .nullish(),
});

/** v1 creates the entry and then sets each part of it. When a later step fails, the entry stays. */
export const v1ImportRoute: Route = { v1: 'POST Entries/{entryId}/{name}', transfer: true, handle: importDocument };

function importDocument(context: Context): Reply {
  let begun: { document: Entry; request: z.infer<typeof importRequest> };
  try {
    const { request, uploads } = multipartOf(context, importRequest);
    const placement = { name: context.params.name ?? '', autoRename: flagOf(context, 'autoRename') };
    const file = uploads.file && sizeOf(uploads.file.content) > 0 ? electronicFile(uploads.file) : undefined;
    begun = { request, document: createEntry(context, folderOf(context), placement, { type: 'Document', file }) };
  } catch (error) {
    if (!(error instanceof HttpError) || ![400, 404, 409].includes(error.status)) throw error;
    const entryCreate = { entryId: 0, exceptions: [exceptionJson(error)] };
    return { status: error.status, json: { operations: { entryCreate } } };
  }

  const { document, request } = begun;
  const steps = setMetadata(context, document, request);
  const location = urlOf(context, `Entries/${document.id}`);
  const operations = { entryCreate: { entryId: document.id, exceptions: [] }, setEdoc: { exceptions: [] }, ...steps };
  return {
    status: Object.values(steps).some(({ exceptions }) => exceptions.length > 0) ? 409 : 201,
    headers: { location },
    json: { operations, documentLink: location },
  };
}

function setMetadata(
  context: Context,
  document: Entry,
  { template, metadata }: z.infer<typeof importRequest>,
): Record<string, { exceptions: Json[] }> {
  const { store, settings } = context;
  return {
    setTemplate: attempt(() => {
      const definition = template ? templateNamed(store, template) : undefined;
      document.template = definition?.name;
      document.fields = Object.fromEntries((definition?.fields ?? []).map((name) => [name, []]));
      return { template: document.template };
    }),
    setFields: attempt(() => {
      const { fields } = withFieldsReplaced(store, document, metadata?.fields ?? []);
      if (!settings.deviations.importDropsFields) document.fields = fields;
      return { fieldCount: Object.values(document.fields).filter((values) => values.length > 0).length };
    }),
    setTags: attempt(() => {
      document.tags = tagsNamed(store, metadata?.tags ?? []);
      return { assignedTags: document.tags };
    }),
    setLinks: attempt(() => {
      const links = metadata?.links ?? [];
      linkAdder(context, links)(document.id);
      return { otherEntryIds: links.map(({ otherEntryId }) => otherEntryId) };
    }),
  };
}

function attempt(step: () => Json): { exceptions: Json[] } {
  try {
    return { ...step(), exceptions: [] };
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    return { exceptions: [exceptionJson(error)] };
  }
}

function exceptionJson({ message, status, errorCode }: HttpError): Json {
  return { message, statusCode: status, errorCode, errorSource: 'Laserfiche Server' };
}
