import { isRecord } from '../../model/json.js';
import type { Dependencies } from '../dependencies.js';
import type { Exchange, Step } from '../step.js';
import { Body } from './body.js';
import { RequestJson } from './request-json.js';
import { decodeText, parameterOf, unescapeBytes } from './text.js';
import { Uploads } from './uploads.js';

/** Reads what is asked from the address, a JSON body or a multipart one. Files are read later, on demand. */
export function readRequest({ config: { limits }, spoolSpace }: Dependencies): Step {
  return async (exchange, next) => {
    const { request, reply, state } = exchange;
    const type = request.headers['content-type'] ?? '';
    const body = new Body(request.raw);
    const json = new RequestJson(state.longNumbers);
    try {
      if (request.method !== 'POST') readAddress(exchange, json);
      else if (/^\s*application\/json/i.test(type)) {
        exchange.asked = await json.read(
          await body.whole(limits.maxBodyBytes),
          parameterOf(type, 'charset'),
          'The body',
        );
      } else if (/^\s*multipart\/form-data/i.test(type)) {
        state.uploads = new Uploads(body, limits, spoolSpace);
        exchange.asked = await state.uploads.readOperations(json);
      }
      // Clients in languages without null send "" for no name.
      if (isRecord(exchange.asked) && exchange.asked.operationName === '') exchange.asked.operationName = null;
      return await next(exchange);
    } finally {
      json.release();
      if (state.uploads) await state.uploads.dispose();
      const discarding = body.discardRest(reply.raw);
      if (discarding) await discarding;
    }
  };
}

function readAddress(exchange: Exchange, json: RequestJson): void {
  const { request, state } = exchange;
  const { search, searchParams } = new URL(request.url, 'http://gateway');
  // The parameters' own decoder would replace what is not UTF-8 without a word.
  decodeText(unescapeBytes(search, '%'), undefined, 'The address');
  if (searchParams.get('operationName') === '') searchParams.delete('operationName');

  const text = searchParams.get('variables');
  const variables = text ? json.parse(text, 'The parameter `variables`') : undefined;
  if (state.longNumbers.size > 0) searchParams.set('variables', JSON.stringify(variables));
  exchange.asked = { query: searchParams.get('query'), variables };
  exchange.search = searchParams.toString();
}
