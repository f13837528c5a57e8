import { z } from 'zod';

/** The parts of request bodies that several routes share. v1's shapes come out in v2's form. */

export const optionalText = z.string().nullish();
export const optionalFlag = z.boolean().nullish();
export const optionalId = z.int32().nullish();
export const properties = z.record(z.string(), z.string()).nullish();

export const fields = z.array(z.strictObject({ name: z.string().min(1), values: z.array(z.string()).nullish() }));

export const links = z.array(
  z.strictObject({
    linkDefinitionId: z.int32(),
    otherEntryId: z.int32(),
    isSource: optionalFlag,
    customProperties: properties,
  }),
);

export const tags = z.array(z.string());

export const metadata = z.strictObject({
  templateName: optionalText,
  fields: fields.nullish(),
  tags: tags.nullish(),
  links: links.nullish(),
});

export const fileOptions = z.strictObject({
  importAsElectronicDocument: optionalFlag,
  pdfOptions: z
    .strictObject({
      generateText: optionalFlag,
      generatePages: optionalFlag,
      generatePagesImageType: z.enum(['BlackAndWhite', 'StandardColor', 'HighQualityColor']).nullish(),
      keepPdfAfterImport: optionalFlag,
    })
    .nullish(),
  metadata: metadata.nullish(),
});

export const placement = z.strictObject({ name: z.string(), autoRename: optionalFlag, volumeName: optionalText });

const v1Values = z.array(z.strictObject({ value: optionalText, position: optionalId }));

export const v1Fields = z.record(z.string(), z.strictObject({ values: v1Values.nullish() })).transform((byName) =>
  Object.entries(byName).map(([name, { values }]) => ({
    name,
    values: values?.toSorted((a, b) => (a.position ?? 0) - (b.position ?? 0)).map(({ value }) => value ?? ''),
  })),
);

export type FieldUpdates = z.infer<typeof fields>;
export type LinkUpdates = z.infer<typeof links>;
export type Metadata = z.infer<typeof metadata>;
export type FileOptions = z.infer<typeof fileOptions> & { generateImagePagesText?: boolean | null };
export type Placement = z.infer<typeof placement> & { folderPath?: string | null };
