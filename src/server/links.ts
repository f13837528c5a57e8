import { EncryptJWT, errors, jwtDecrypt } from 'jose';
import type { Credential } from '../model/caller.js';
import { GatewayError } from '../model/errors.js';
import type { StoredFile } from '../model/entry.js';
import { keyFrom } from './secret.js';

const HEADER = { alg: 'dir', enc: 'A256GCM' };
const ENCODED_HEADER = Buffer.from(JSON.stringify(HEADER)).toString('base64url');
/** IIS refuses a path segment of more than 260 characters. */
const SEGMENT = /.{1,200}/g;

/** All that a download needs: one file, and who may read it. */
export interface FileGrant {
  file: StoredFile;
  credential: Credential;
  /** A browser is to show the file, if its type is safe. */
  isInline?: boolean;
}

export interface OpenedLink extends FileGrant {
  /** No other link has it. */
  id: string;
  /** In milliseconds since 1970. */
  expiresAt: number;
}

/** Seals grants into links. A link is encrypted as well as signed, since it carries its caller's credential. */
export class Links {
  private key?: Promise<Uint8Array>;

  constructor(
    private readonly secret: string | undefined,
    private readonly lifetimeSeconds: number,
  ) {}

  /** The path of a link, below /files/. */
  async seal(grant: FileGrant): Promise<string> {
    const token = await new EncryptJWT({ ...grant })
      .setProtectedHeader(HEADER)
      .setExpirationTime(Math.ceil(Date.now() / 1000 + this.lifetimeSeconds))
      .encrypt(await this.keyOf());
    const [, , nonce, content = '', tag] = token.split('.');
    return [nonce, ...(content.match(SEGMENT) ?? []), tag].join('/');
  }

  async open(path: string): Promise<OpenedLink> {
    const token = tokenOf(path);
    try {
      // Base64 has spare bits, so without this a changed character could still open.
      if (token.split('.').some((part) => Buffer.from(part, 'base64url').toString('base64url') !== part)) {
        throw new Error('Altered.');
      }
      const options = { keyManagementAlgorithms: ['dir'], contentEncryptionAlgorithms: ['A256GCM'] };
      const { exp = 0, ...grant } = (await jwtDecrypt<FileGrant>(token, await this.keyOf(), options)).payload;
      return { ...grant, id: token, expiresAt: exp * 1000 };
    } catch (error) {
      const problem = error instanceof errors.JWTExpired ? 'has expired' : 'is not one that this gateway made';
      throw new GatewayError('FORBIDDEN', `The link ${problem}. Ask for the file's url again.`);
    }
  }

  private keyOf(): Promise<Uint8Array> {
    return (this.key ??= keyFrom(this.secret, 'links'));
  }
}

/** A link of the first release is the whole token. */
function tokenOf(path: string): string {
  if (path.includes('.')) return path;
  const [nonce, ...content] = path.split('/');
  const tag = content.pop();
  return [ENCODED_HEADER, '', nonce, content.join(''), tag].join('.');
}
