import { isUtf8 } from 'node:buffer';
import type { Socket } from 'node:net';

// IIS writes a reason phrase in Latin-1, and Jamio's error details are there alone. undici reads the phrase as UTF-8,
// which loses each accent. It parses a chunk right after reading it, so the latest phrase seen is the one that it reports.

const STATUS_START = Buffer.from('HTTP/1.');
const PHRASE_START = 'HTTP/1.1 400 '.length;

let latest: Buffer | undefined;

export function watchReasonPhrases(socket: Socket): void {
  // Paused, or this listener would take the data away from undici.
  socket.pause().on('data', (chunk: Buffer) => {
    if (chunk.length <= PHRASE_START || STATUS_START.compare(chunk, 0, STATUS_START.length) !== 0) return;
    const phrase = chunk.subarray(PHRASE_START, chunk.indexOf('\r\n'));
    latest = isUtf8(phrase) ? undefined : phrase;
  });
}

export function repairedPhrase(phrase: string): string {
  return latest?.toString() === phrase ? latest.toString('latin1') : phrase;
}
