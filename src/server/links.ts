import { randomBytes, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { EncryptJWT, errors, jwtDecrypt } from 'jose';
import type { Credential } from '../model/caller.js';
import { GatewayError } from '../model/errors.js';
import type { StoredFile } from '../model/entry.js';

/** All that a download needs: one file, and who may read it. */
export interface FileGrant {
  file: StoredFile;
  credential: Credential;
}

/** Seals grants into links. A link is encrypted as well as signed, since it carries its caller's credential. */
export class Links {
  private key?: Promise<Uint8Array>;

  constructor(
    private readonly secret: string | undefined,
    private readonly lifetimeSeconds: number,
  ) {}

  async seal({ file, credential }: FileGrant): Promise<string> {
    return new EncryptJWT({ file, credential })
      .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
      .setExpirationTime(Math.ceil(Date.now() / 1000 + this.lifetimeSeconds))
      .encrypt(await this.keyOf());
  }

  async open(token: string): Promise<FileGrant> {
    try {
      // Base64 has spare bits, so without this a changed character could still open.
      if (token.split('.').some((part) => Buffer.from(part, 'base64url').toString('base64url') !== part)) {
        throw new Error('Altered.');
      }
      const options = { keyManagementAlgorithms: ['dir'], contentEncryptionAlgorithms: ['A256GCM'] };
      return (await jwtDecrypt<FileGrant>(token, await this.keyOf(), options)).payload;
    } catch (error) {
      const problem = error instanceof errors.JWTExpired ? 'has expired' : 'is not one that this gateway made';
      throw new GatewayError('FORBIDDEN', `The link ${problem}. Ask for the file's url again.`);
    }
  }

  /** A slow derivation, so that a link is of little use for guessing the secret. */
  private keyOf(): Promise<Uint8Array> {
    const derive = promisify<string, string, number, Buffer>(scrypt);
    return (this.key ??= this.secret ? derive(this.secret, 'ecm-gateway links', 32) : Promise.resolve(randomBytes(32)));
  }
}
