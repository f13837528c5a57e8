import { createPrivateKey, type KeyObject } from 'node:crypto';
import { SignJWT } from 'jose';
import { z } from 'zod';

const accessKeyShape = z.object({
  clientId: z.string(),
  domain: z.string(),
  jwk: z.looseObject({ kid: z.string() }),
});

export interface AccessKey {
  clientId: string;
  domain: string;
  keyId: string;
  privateKey: KeyObject;
}

/** Undefined when the text is not an access key as Laserfiche's developer console exports it. */
export function readAccessKey(base64: string): AccessKey | undefined {
  try {
    const { clientId, domain, jwk } = accessKeyShape.parse(JSON.parse(Buffer.from(base64, 'base64').toString()));
    return { clientId, domain, keyId: jwk.kid, privateKey: createPrivateKey({ key: jwk, format: 'jwk' }) };
  } catch {
    return undefined;
  }
}

export function signAssertion(key: AccessKey, servicePrincipalKey: string): Promise<string> {
  const now = Math.floor(Date.now() / 1000);
  return new SignJWT({ client_id: key.clientId, client_secret: servicePrincipalKey })
    .setProtectedHeader({ alg: 'ES256', typ: 'JWT', kid: key.keyId })
    .setAudience('laserfiche.com')
    .setIssuedAt(now)
    .setNotBefore(now)
    .setExpirationTime(now + 30 * 60)
    .sign(key.privateKey);
}
