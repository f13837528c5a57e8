import { createPrivateKey, type KeyObject } from 'node:crypto';
import { SignJWT } from 'jose';
import { z } from 'zod';

/** An assertion starts this long ago, for a Cloud whose clock is behind ours. */
export const BACKDATING_MS = 60_000;

const accessKeyShape = z.object({
  customerId: z.union([z.string(), z.number()]).nullish(),
  clientId: z.string(),
  domain: z.string(),
  jwk: z.looseObject({ kid: z.string() }),
});

export interface AccessKey {
  accountId?: string;
  clientId: string;
  domain: string;
  keyId: string;
  privateKey: KeyObject;
}

/** Undefined when the text is not an access key as Laserfiche's developer console exports it. */
export function readAccessKey(base64: string): AccessKey | undefined {
  try {
    const { customerId, clientId, domain, jwk } = accessKeyShape.parse(
      JSON.parse(Buffer.from(base64, 'base64').toString()),
    );
    return {
      accountId: customerId?.toString(),
      clientId,
      domain,
      keyId: jwk.kid,
      privateKey: createPrivateKey({ key: jwk, format: 'jwk' }),
    };
  } catch {
    return undefined;
  }
}

export function signAssertion(key: AccessKey, servicePrincipalKey: string, nowMs: number): Promise<string> {
  const start = Math.floor((nowMs - BACKDATING_MS) / 1000);
  return new SignJWT({ client_id: key.clientId, client_secret: servicePrincipalKey })
    .setProtectedHeader({ alg: 'ES256', typ: 'JWT', kid: key.keyId })
    .setAudience('laserfiche.com')
    .setIssuedAt(start)
    .setNotBefore(start)
    .setExpirationTime(start + 30 * 60)
    .sign(key.privateKey);
}
