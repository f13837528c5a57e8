import contentDisposition from 'content-disposition';
import { inlineTypeOf } from '../../model/inline-types.js';
import type { FileGrant } from '../links.js';

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+/;
const CHARSET = /;\s*charset="?([\w-]+)/i;
/** Types that even a download link lets a browser show. */
const INERT = /^image\/(png|jpeg|gif|webp|bmp)$/i;
const RUNS_NOTHING = "sandbox; default-src 'none'";

/** How a browser is to treat a file. An inline one gets the type that made it safe, whatever its source says now. */
export function contentHeaders({ file, isInline }: FileGrant, fromSource: string | undefined): Record<string, string> {
  const inlineType = isInline ? inlineTypeOf(file) : undefined;
  const type = inlineType ?? mediaTypeOf(fromSource, file.mediaType);
  const charset = CHARSET.exec(`${fromSource};${file.mediaType}`)?.[1] ?? 'utf-8';
  return {
    'content-type': inlineType === 'text/plain' ? `${type}; charset=${charset}` : type,
    'content-disposition': dispositionOf(file.name, inlineType || INERT.test(type) ? 'inline' : 'attachment'),
    'content-security-policy': inlineType ? policyFor(inlineType) : RUNS_NOTHING,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  };
}

function policyFor(inlineType: string): string {
  // Some browsers will not start their PDF viewer in a sandbox. With nosniff, none takes the file for a page.
  if (inlineType === 'application/pdf') return "default-src 'none'; object-src 'self'; style-src 'unsafe-inline'";
  // The page that a browser builds around a recording fetches it again.
  if (/^(audio|video)\//.test(inlineType)) return "sandbox allow-same-origin; default-src 'none'; media-src 'self'";
  return `${RUNS_NOTHING}; style-src 'unsafe-inline'`;
}

/** Storage often says only "bytes", where the listing knew better. */
function mediaTypeOf(fromSource: string | undefined, listed: string | null): string {
  const types = [fromSource, listed].flatMap((type) => MEDIA_TYPE.exec(type ?? '')?.[0] ?? []);
  return types.find((type) => !type.endsWith('/octet-stream')) ?? 'application/octet-stream';
}

/** The whole name goes in `filename*`, and an ASCII stand-in in `filename`. */
function dispositionOf(name: string, type: 'inline' | 'attachment'): string {
  const safeName = name.replace(/[/\\]/g, '_') || 'download';
  return contentDisposition(safeName, { type, fallback: safeName.replace(/[^\x20-\x7e]|["%]/g, '_') });
}
