import contentDisposition from 'content-disposition';
import type { Content } from '../common/content.js';
import type { Reply } from './messages.js';

export function download(fileName: string, mimeType: string, content: Content): Reply {
  const fallback = fileName.replace(/[^\x20-\x7e]|[\\/]/g, '_');
  const disposition = contentDisposition(fileName.replace(/[\\/]/g, '_'), { fallback });
  const type = /^[\x20-\x7e]+$/.test(mimeType) ? mimeType : 'application/octet-stream';
  return { status: 200, headers: { 'content-type': type, 'content-disposition': disposition }, body: content };
}
