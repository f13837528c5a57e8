import { Ajv } from 'ajv';
import { z } from 'zod';

/** What a reply's JSON has to look like. */
export type Shape<T> = Pick<z.ZodType<T>, 'safeParse'>;

/**
 * For long replies that need no change. Zod, even compiled, copies each row and makes a closure for each optional
 * property, so Ajv checks the same shape and Zod only names a fault. Ajv does not see a refinement.
 */
export function checkedInPlace<T>(shape: z.ZodType<T, T>): Shape<T> {
  const ajv = new Ajv({ meta: false, validateSchema: false, messages: false, allowUnionTypes: true });
  const fits = ajv.compile<T>(z.toJSONSchema(shape, { io: 'input', target: 'draft-7' }));
  return { safeParse: (json) => (fits(json) ? { success: true, data: json } : shape.safeParse(json)) };
}
