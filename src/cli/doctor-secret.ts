import { Checklist, expect } from '../model/checklist.js';

/** That of 16 random bytes in base64. */
const LEAST_LENGTH = 22;
const LEAST_VARIETY = 8;
const PLACEHOLDER = /change.?(me|this|it)|secret|password|example|012345|123456|abcdef|qwerty/i;
const REPEATED = /^(.+?)\1+$/s;

/** Whoever guesses the secret can open a download link, which holds a credential. No finding repeats any of it. */
export async function checkSecret(secret: string): Promise<Checklist> {
  const checklist = new Checklist();
  const advice = 'Set `server.secret` to a random text, such as `openssl rand -base64 32` prints.';
  await checklist.check('secret', advice, () => {
    expect(secret.length >= LEAST_LENGTH, `It has fewer than ${LEAST_LENGTH} characters, so it can be guessed.`);
    expect(new Set(secret).size >= LEAST_VARIETY && !REPEATED.test(secret), 'It repeats itself, so it can be guessed.');
    expect(!PLACEHOLDER.test(secret), 'It reads like a placeholder, so it can be guessed.');
    return Promise.resolve();
  });
  return checklist;
}
