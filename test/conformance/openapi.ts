import type { Call } from '../../src/sandbox/index.js';
import { contractFor, type Contract, type Operation } from './contract.js';

const directory = process.env.LASERFICHE_OPENAPI_DIR;

/** Whether LASERFICHE_OPENAPI_DIR names the folder with the vendor's OpenAPI files. */
export const contractsAvailable = Boolean(directory);

/** The files describe neither sign-in nor the signed storage URLs. */
const EXEMPT = /^\/(oauth|storage)\/|\/v2\/authorize$|\/v[12]\/(Repositories\/)?[^/]+\/(oauth\/)?token$/i;

/** Every way in which one logged Laserfiche call departs from the vendor's OpenAPI file. Empty without the files. */
export function violationsOf(call: Call): string[] {
  const url = new URL(call.path, 'http://localhost');
  if (!directory || EXEMPT.test(url.pathname)) return [];

  const [, path, version] = /(\/(v[12])\/Repositories.*)$/.exec(url.pathname) ?? [];
  const contract = version ? contractFor(directory, version) : undefined;
  const operation = contract?.find(call.method, path ?? '');
  const violations =
    contract && operation
      ? [
          ...queryViolations(operation, url),
          ...bodyViolations(contract, operation, call),
          ...replyViolations(contract, operation, call),
        ]
      : ['there is no such route'];
  return violations.map((violation) => `${call.method} ${url.pathname}: ${violation}`);
}

function queryViolations({ parameters = [] }: Operation, url: URL): string[] {
  const declared = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name);
  // Next links carry $skiptoken, which the files mention only in prose.
  const allowed = declared.includes('$top') ? [...declared, '$skiptoken'] : declared;
  const unknown = [...new Set(url.searchParams.keys())].filter((name) => !allowed.includes(name));
  return unknown.map((name) => `there is no query parameter ${name}`);
}

function bodyViolations(contract: Contract, { requestBody }: Operation, call: Call): string[] {
  const hasBody = call.bodyText !== undefined || call.files !== undefined;
  if (!hasBody) return requestBody?.required && wasHandled(call) ? ['the request needs a body'] : [];

  const mediaType = (call.headers['content-type'] ?? '').replace(/;.*/, '');
  const schema = requestBody?.content[mediaType]?.schema;
  if (!schema) return [`the route takes no ${mediaType} body`];
  if (mediaType !== 'multipart/form-data') return contract.validate(schema, call.body, 'request');

  const partNames = [...(call.files ?? []).map(({ partName }) => partName), ...(call.bodyText ? ['request'] : [])];
  const unknown = partNames.filter((name) => !schema.properties[name]);
  const missing = (schema.required ?? []).filter((name: string) => !partNames.includes(name));
  return [
    ...unknown.map((name) => `there is no part ${name}`),
    ...missing.map((name: string) => `the part ${name} is missing`),
    ...(call.bodyText ? contract.validate(schema.properties.request, call.body, 'request') : []),
  ];
}

function replyViolations(contract: Contract, { responses }: Operation, call: Call): string[] {
  if (!wasHandled(call)) return [];
  const response = responses[call.status];
  if (!response) return [`the route does not answer ${call.status}`];
  const schema = Object.values(response.content ?? {})[0]?.schema;
  if (call.method === 'HEAD' || schema?.format === 'binary') return [];
  if (!schema) return call.reply === undefined ? [] : [`a ${call.status} reply has no body`];
  return contract.validate(schema, call.reply, 'reply');
}

function wasHandled({ injected, status }: Call): boolean {
  return !injected && status !== 0;
}
