import { randomBytes, scrypt } from 'node:crypto';
import { promisify } from 'node:util';

/** A key for one purpose. The derivation is slow, so that what it seals is of little use for guessing the secret. */
export function keyFrom(secret: string | undefined, purpose: string): Promise<Buffer> {
  const derive = promisify<string, string, number, Buffer>(scrypt);
  return secret ? derive(secret, `ecm-gateway ${purpose}`, 32) : Promise.resolve(randomBytes(32));
}
