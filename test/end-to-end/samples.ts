import { randomBytes } from 'node:crypto';

export const REPOSITORY = '0123456789ABCDEF0123456789ABCDEF';

/** The id of one of the sandbox's fixed Jamio invoices, 1 to 4. */
export const record = (number: number) => `works:/${REPOSITORY}/Data/F${String(number).padStart(31, '0')}`;

export const range = (length: number, from = 0) => Array.from({ length }, (_, index) => from + index);

/** Ids of the sandbox's generated Laserfiche documents. */
export const generatedIds = (count: number) => range(count, 1000).map((id) => `archive:${id}`);

/** The source's own last part of an id, as its store knows it. */
export const ownId = (id: string) => id.split(/[:/]/).at(-1)!;

export const MB = 2 ** 20;

export const randomFile = (name: string, bytes: number, type = 'application/octet-stream') =>
  new File([randomBytes(bytes)], name, { type });

export const bytesOf = async (blob: Blob | Response) => Buffer.from(await blob.arrayBuffer());
