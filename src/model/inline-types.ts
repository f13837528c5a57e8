import { lookup } from 'mime-types';
import type { StoredFile } from './entry.js';

/** Named one by one, since a browser runs the scripts in any type that ends in +xml. */
const SHOWN = new Set([
  'application/pdf',
  'text/plain',
  ...['png', 'apng', 'jpeg', 'gif', 'webp', 'avif', 'bmp'].map((name) => `image/${name}`),
  ...['mpeg', 'mp3', 'mp4', 'x-m4a', 'aac', 'x-aac', 'ogg', 'webm', 'flac', 'x-flac', 'wav', 'wave', 'x-wav'].map(
    (name) => `audio/${name}`,
  ),
  ...['mp4', 'x-m4v', 'quicktime', 'ogg', 'webm'].map((name) => `video/${name}`),
]);

/** The type under which a browser can show a file without running anything in it; undefined if there is none. */
export function inlineTypeOf({ name, mediaType }: StoredFile): string | undefined {
  const listed = mediaType?.split(';')[0]?.trim().toLowerCase();
  const type = listed && !listed.endsWith('/octet-stream') ? listed : lookup(name) || '';
  const shown = type === 'application/mp4' ? 'video/mp4' : type;
  return SHOWN.has(shown) ? shown : undefined;
}
