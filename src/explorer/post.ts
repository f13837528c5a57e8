import type { ExecutionResult } from 'graphql';

interface Answer {
  response: Response;
  result: ExecutionResult;
  bytes: number;
}

/** Sends an operation, as JSON text or as a form with files, to the gateway that served this page. */
export async function post(body: string | FormData, headers: Headers, signal?: AbortSignal): Promise<Answer> {
  if (!headers.has('accept')) headers.set('accept', 'application/graphql-response+json, application/json');
  if (typeof body === 'string') headers.set('content-type', 'application/json');
  else headers.set('apollo-require-preflight', 'true');
  const response = await fetch(location.pathname, { method: 'POST', headers, body, signal });
  if (!response.headers.get('content-type')?.includes('json')) {
    throw new Error(`The answer has status ${response.status} and is not JSON. It may be a proxy's.`);
  }
  const text = await response.text();
  return { response, result: JSON.parse(text) as ExecutionResult, bytes: new Blob([text]).size };
}

/** Runs a mutation whose arguments are all required text, `source` being an id. Throws its first error. */
export async function mutate<Result>(
  name: string,
  variables: Record<string, string>,
  selection = '',
  headers: Record<string, string> = {},
): Promise<Result> {
  const names = Object.keys(variables);
  const declared = names.map((one) => `$${one}: ${one === 'source' ? 'ID' : 'String'}!`).join(', ');
  const query = `mutation (${declared}) { ${name}(${names.map((one) => `${one}: $${one}`).join(', ')}) ${selection} }`;
  const { result } = await post(JSON.stringify({ query, variables }), new Headers(headers));
  if (result.errors) throw new Error(result.errors[0]?.message);
  return result.data?.[name] as Result;
}
