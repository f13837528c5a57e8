import { z } from 'zod';

const text = z.string().nullish();
const fields = z.record(z.string(), z.unknown()).nullish();

export const $TYPE = {
  reference: 'openwork.Base.NamedReference, openwork.Base',
  fields: 'openwork.Information.FieldDictionary, openwork.Base',
  event: 'openwork.Event.CustomEvent, openwork.Base',
};

const namedReference = z.object({ Name: text, Url: text });
const change = z.object({ IdentityReference: namedReference.nullish(), Date: text }).nullish();

const catalogRow = z.object({ Name: text, Url: z.string().min(1), Fields: fields });
export type CatalogRow = z.infer<typeof catalogRow>;

export const catalogPage = z.compile(
  z.object({
    ItemList: z.array(catalogRow),
    TotalCount: z.int().nonnegative(),
    PageNumber: z.number().nullish(),
    PageSize: z.number().nullish(),
  }),
);
export type CatalogPage = z.infer<typeof catalogPage>;

/** Loose, because the properties of a resource other than Data are its fields. */
export const resource = z.looseObject({
  Id: z.string().min(1),
  RepositoryId: text,
  ObjectType: z.unknown().optional(),
  Name: text,
  ModelReference: namedReference.nullish(),
  Fields: fields,
  Created: change,
  LastUpdated: change,
});
export type Resource = z.infer<typeof resource>;

export const attachments = z.array(
  z.object({ AttachmentId: z.string().min(1), FileName: text, FileExtension: text, FileLength: z.number().nullish() }),
);

export const session = z.object({ Token: z.string().regex(/^[\x21-\x7e]+$/) });
export const published = z.object({ ResponseValue: z.boolean() });
export const errorBody = z.object({ ErrorCode: text, ErrorMessage: text });
