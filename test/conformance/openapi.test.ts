import { describe, expect, it } from 'vitest';
import type { Call } from '../../src/sandbox/index.js';
import { contractsAvailable, violationsOf } from './openapi.js';

const V2 = '/LFRepositoryAPI/v2/Repositories/Archive';
const V1 = '/LFRepositoryAPI/v1/Repositories/Archive';
const folder = { id: 1, name: '', entryType: 'Folder' };

function read(changes: Partial<Call> = {}): Call {
  return { method: 'GET', path: `${V2}/Entries/1`, headers: {}, status: 200, reply: folder, ...changes };
}

function write(path: string, body: unknown, changes: Partial<Call> = {}): Call {
  const headers = { 'content-type': 'application/json' };
  return read({ method: 'PUT', path, headers, body, bodyText: JSON.stringify(body), ...changes });
}

const upload = { method: 'POST', status: 201, headers: { 'content-type': 'multipart/form-data; boundary=x' } };

describe.skipIf(!contractsAvailable)('violationsOf', () => {
  it.each<[string, Call]>([
    ['a v2 read', read()],
    ['a v1 read', read({ path: `${V1}/Entries/1` })],
    ['a subtype with its own properties', read({ reply: { ...folder, entryType: 'Document', pageCount: 2 } })],
    ['a write', write(`${V2}/Entries/1/Template`, { templateName: 'Invoice', fields: [] })],
    ['an injected reply', read({ status: 502, reply: undefined, injected: true })],
    ['a token call', read({ method: 'POST', path: `${V2}/Token` })],
    ['a storage call', read({ path: '/storage/exports/1' })],
  ])('accepts %s', (_, call) => {
    expect(violationsOf(call)).toEqual([]);
  });

  it.each<[string, Call]>([
    ['there is no such route', read({ path: `${V2}/Entries/1/Children` })],
    ['there is no such route', read({ path: `${V1}/Entries/1/Fields` })],
    ['there is no query parameter $filter', read({ path: `${V2}/Entries/1?$filter=x` })],
    ['additional properties fieldValues', write(`${V2}/Entries/1/Template`, { templateName: 'A', fieldValues: [] })],
    [
      'request/fields/0/values/0 must be string',
      write(`${V2}/Entries/1/Fields`, { fields: [{ name: 'A', values: [1] }] }),
    ],
    ['request/A/values/0 must be object', write(`${V1}/Entries/1/fields`, { A: { values: ['x'] } })],
    ["required property 'name'", write(`${V2}/Entries/1/Folder/Import`, {}, upload)],
    [
      'there is no part document',
      write(
        `${V2}/Entries/1/Folder/Import`,
        { name: 'A' },
        { ...upload, files: [{ partName: 'document', fileName: 'a', size: 1 }] },
      ),
    ],
    ['does not answer 202', read({ status: 202 })],
    ['reply/id must be integer', read({ reply: { ...folder, id: '1' } })],
    ['additional properties pageCount', read({ reply: { ...folder, pageCount: 2 } })],
    ['reply must be object', read({ reply: undefined })],
  ])('reports "%s"', (violation, call) => {
    expect(violationsOf(call)).toContainEqual(expect.stringContaining(violation));
  });
});
