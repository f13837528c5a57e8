import { GatewayError } from '../../model/errors.js';

export function changedList(source: string): GatewayError {
  const message = `The list changed in source "${source}" while it was being read. Ask again.`;
  return new GatewayError('CONFLICT', message, { source });
}

/** The rows that a source sent show that it did not do as it was asked. */
export class Contradiction extends GatewayError {
  constructor(source: string, what: string) {
    super('SOURCE_ERROR', `Source "${source}" ${what}. Ask again; if it keeps happening, run \`ecm-gateway doctor\`.`, {
      source,
    });
  }
}

export function outOfOrder(source: string): Contradiction {
  return new Contradiction(source, 'did not keep the order that was asked for');
}
