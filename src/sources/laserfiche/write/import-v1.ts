import { z } from 'zod';
import type { NewDocument } from '../../../model/changes.js';
import { badInput, quote, unsupported } from '../../../model/errors.js';
import { encodeText } from '../../http/call.js';
import { isSuccess, jsonIn, readJson } from '../../http/failures.js';
import { multipart } from '../../http/multipart.js';
import type { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import { refusalInside } from '../errors.js';
import { fieldsBody, type RawField } from '../fields.js';
import { entryRoute } from '../ids.js';

const exception = z.object({
  message: z.string().nullish(),
  errorCode: z.number().nullish(),
  statusCode: z.number().nullish(),
});
const operation = z.object({ exceptions: z.array(exception).nullish(), entryId: z.number().nullish() });
const outcome = z.object({
  operations: z.object({ entryCreate: operation }).catchall(operation.nullable()),
});

const STEPS: Record<string, string> = {
  setEdoc: 'stored the file',
  setTemplate: 'set the template',
  setFields: 'set the fields',
  setTags: 'set the tags',
};

/** v1 runs an import as several operations, and keeps the entry when a later one fails. Resolves to the entry's id. */
export async function importV1(
  api: Api,
  parentId: string,
  document: NewDocument,
  fields: RawField[],
  progress: WriteProgress,
): Promise<string> {
  const { server } = api;
  const { name, autoRename, template, tags, file, processing } = document;
  if (!file || !processing.keepAsFile || processing.generateText || processing.generatePages) {
    throw unsupported(server.id, 'uses API v1, whose import needs a file and has no processing options.');
  }
  if (/^\.+$/.test(name)) throw badInput(`API v1 puts the name in the address, where ${quote(name)} is not a name.`);

  const json = { template, metadata: { fields: fieldsBody(fields, server), tags } };
  const body = multipart([
    { name: 'electronicDocument', file },
    { name: 'request', json },
  ]);
  const reply = await api.send(
    {
      purpose: 'write',
      method: 'POST',
      route: entryRoute(parentId, encodeText(name)),
      query: { autoRename },
      cost: 'transfer',
      ...body,
    },
    (answer) => isSuccess(answer) || outcome.safeParse(jsonIn(answer)).success,
  );

  const { entryCreate, ...others } = readJson(server.id, 'write', reply, outcome).operations;
  if (!entryCreate.entryId) {
    const [cause] = entryCreate.exceptions ?? [];
    throw refusalInside(server.id, {
      status: cause?.statusCode ?? reply.status,
      title: cause?.message,
      errorCode: cause?.errorCode,
    });
  }
  const id = api.idOf(entryCreate.entryId);
  progress.entryId = id;
  progress.did('created the entry');
  const failures = Object.entries(others).flatMap(([key, result]) => {
    const step = STEPS[key] ?? key;
    if (result && !result.exceptions?.length) progress.did(step);
    return (result?.exceptions ?? []).map(({ message }) => `could not finish the step "${step}": ${message}`);
  });
  if (failures.length > 0 || !isSuccess(reply)) {
    throw progress.partial(failures.join('; ') || `the answer was ${reply.status}.`);
  }
  return id;
}
