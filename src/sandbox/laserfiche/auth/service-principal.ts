import { jwtVerify } from 'jose';
import { generateKeyPairSync } from 'node:crypto';
import { OAuthError } from './oauth-error.js';
import { newSecret } from './sessions.js';

const CLIENT_ID = 'sandbox-service';
const KEY_ID = 'sandbox-key';
const LONGEST_ASSERTION_SECONDS = 3600;

/** A Cloud service principal, with keys that are made at start. */
export class ServicePrincipal {
  readonly key = newSecret();
  private readonly keyPair = generateKeyPairSync('ec', { namedCurve: 'P-256' });

  /** The access key as Cloud exports it. Its domain resolves nowhere, so a client cannot reach the real Cloud by it. */
  get accessKey(): string {
    const jwk = { ...this.keyPair.privateKey.export({ format: 'jwk' }), use: 'sig', kid: KEY_ID };
    const accessKey = { customerId: '100000001', clientId: CLIENT_ID, domain: 'sandbox.invalid', jwk };
    return Buffer.from(JSON.stringify(accessKey)).toString('base64');
  }

  async verify(authorization: string | undefined, clockOffsetSeconds = 0): Promise<void> {
    const assertion = /^Bearer (.+)$/i.exec(authorization ?? '')?.[1] ?? '';
    const { payload, protectedHeader } = await jwtVerify(assertion, this.keyPair.publicKey, {
      algorithms: ['ES256'],
      typ: 'JWT',
      currentDate: new Date(Date.now() + clockOffsetSeconds * 1000),
      audience: 'laserfiche.com',
      requiredClaims: ['iat', 'nbf', 'exp'],
    }).catch((error: Error) => {
      throw new OAuthError('invalid_client', `The client assertion was refused: ${error.message}.`);
    });
    if (protectedHeader.kid !== KEY_ID || payload.client_id !== CLIENT_ID || payload.client_secret !== this.key) {
      throw new OAuthError('invalid_client', 'The key id, client id or service principal key is wrong.');
    }
    if (Number(payload.exp) - Number(payload.iat) > LONGEST_ASSERTION_SECONDS) {
      throw new OAuthError('invalid_client', 'The client assertion may last an hour at most.');
    }
  }
}
