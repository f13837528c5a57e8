import { badInput, type GatewayError } from '../model/errors.js';

/** A mistake at a place in an expression, counted from 1. `advice` begins with a space. */
export function errorAt(position: number, problem: string, advice = ''): GatewayError {
  return badInput(`${problem} at position ${position}.${advice}`, { position });
}
