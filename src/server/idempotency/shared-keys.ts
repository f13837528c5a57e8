import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Config } from '../../config/schema.js';
import type { Cancellation } from '../../model/cancellation.js';
import { keyFrom } from '../secret.js';
import type { Answer } from '../step.js';
import type { Kept, Use } from './key-store.js';

const LEASE_MS = 10_000;
const POLL_MS = 50;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

type Part = 'lease' | 'use' | 'answer';

export async function sharedKeysIn(
  redis: Redis,
  { server }: Config,
  warn: (message: string) => void,
): Promise<SharedKeys | undefined> {
  if (server.secret) {
    return new SharedKeys(
      redis,
      await keyFrom(server.secret, 'idempotency'),
      Math.ceil(server.idempotencySeconds * 1000),
    );
  }
  warn('Without server.secret, an Idempotency-Key holds only on the replica that first sees it.');
  return undefined;
}

/**
 * Idempotency keys in Redis. Whoever runs a request holds its key's lease, and notes the use before it starts. So a use
 * without an end, whose lease can be had, was left by a replica that died: it may have written, and is not run again.
 *
 * No method fails for Redis: while that is out of reach, each replica knows only its own keys.
 */
export class SharedKeys {
  private readonly renewals = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly redis: Redis,
    private readonly key: Buffer,
    private readonly lifetimeMs: number,
  ) {}

  /** Undefined when the request is this replica's to run, after which it has to `release` the key. */
  async claim(id: string, fingerprint: string, cancellation: Cancellation): Promise<Kept | undefined> {
    const lease = this.nameOf(id, 'lease');
    for (let earlier: Use | undefined; ; await sleep(POLL_MS)) {
      cancellation.throwIfCancelled();
      try {
        const hasLease = (await this.redis.set(lease, '', 'PX', LEASE_MS, 'NX')) !== null;
        earlier = await this.read<Use>(id, 'use');
        if (hasLease && !earlier) await this.write(id, 'use', { fingerprint });
        else if (earlier && (hasLease || earlier.files || earlier.fingerprint !== fingerprint)) {
          const answer = await this.read<Answer>(id, 'answer');
          if (hasLease) await this.redis.del(lease);
          return { ...earlier, answer };
        } else continue;
      } catch {
        // A request that is known to have begun elsewhere must not be run here too.
        if (earlier) return { fingerprint: earlier.fingerprint };
      }
      const renew = (): void => void quietly(this.redis.set(lease, '', 'PX', LEASE_MS));
      this.renewals.set(id, setInterval(renew, LEASE_MS / 4).unref());
      return undefined;
    }
  }

  keep(id: string, use: Use, answer: Answer | undefined): Promise<unknown> {
    return quietly(Promise.all([answer && this.write(id, 'answer', answer), this.write(id, 'use', use)]));
  }

  release(id: string): Promise<unknown> {
    clearInterval(this.renewals.get(id));
    this.renewals.delete(id);
    return quietly(this.redis.del(this.nameOf(id, 'lease')));
  }

  forget(id: string): Promise<unknown> {
    return quietly(this.redis.del(this.nameOf(id, 'use'), this.nameOf(id, 'answer')));
  }

  forgetAnswer(id: string): Promise<unknown> {
    return quietly(this.redis.del(this.nameOf(id, 'answer')));
  }

  close(): void {
    for (const renewal of this.renewals.values()) clearInterval(renewal);
  }

  /** An id is a plain digest of a credential, against which passwords could be tried. */
  private nameOf(id: string, part: Part): string {
    return `ecm-gateway:idempotency:${createHmac('sha256', this.key).update(id).digest('base64url')}:${part}`;
  }

  /** Sealed together with its name, so that it opens under no other. */
  private write(id: string, part: Part, value: object): Promise<unknown> {
    const [name, nonce] = [this.nameOf(id, part), randomBytes(NONCE_BYTES)];
    const cipher = createCipheriv('aes-256-gcm', this.key, nonce).setAAD(Buffer.from(name));
    const content = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
    return this.redis.set(name, Buffer.concat([nonce, cipher.getAuthTag(), content]), 'PX', this.lifetimeMs);
  }

  private async read<T>(id: string, part: Part): Promise<T | undefined> {
    const name = this.nameOf(id, part);
    const sealed = await this.redis.getBuffer(name);
    if (!sealed) return undefined;
    const cipher = createDecipheriv('aes-256-gcm', this.key, sealed.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    });
    cipher.setAAD(Buffer.from(name)).setAuthTag(sealed.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    const content = Buffer.concat([cipher.update(sealed.subarray(NONCE_BYTES + TAG_BYTES)), cipher.final()]);
    return JSON.parse(content.toString()) as T;
  }
}

/** The connection warns of its own failures. */
function quietly(command: Promise<unknown>): Promise<unknown> {
  return command.catch(() => undefined);
}
