import { crc32, deflateSync } from 'node:zlib';
import type { Content } from './content.js';

const WIDTH = 85;
const HEIGHT = 110;
const VARIANTS = 4;
const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');

const images: Buffer[] = [];

/** A small PNG that looks like a page of text from afar. Neighbouring page numbers give different images. */
export function pageImage(pageNumber: number): { mimeType: string; content: Content } {
  const variant = pageNumber % VARIANTS;
  return { mimeType: 'image/png', content: [(images[variant] ??= drawPage(variant))] };
}

function drawPage(variant: number): Buffer {
  const rows = Array.from({ length: HEIGHT }, (_, y) => {
    const row = Buffer.alloc(1 + WIDTH, 0xff).fill(0, 0, 1);
    const isInked = y > 10 && y < HEIGHT - 10 && y % 6 < 2;
    return isInked ? row.fill(0x60, 10, 45 + ((Math.floor(y / 6) * (7 + variant * 4)) % 30)) : row;
  });
  const eightBitGrey = [8, 0, 0, 0, 0];
  const header = Buffer.concat([uint32(WIDTH), uint32(HEIGHT), Buffer.from(eightBitGrey)]);
  const pixels = deflateSync(Buffer.concat(rows));
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', pixels), chunk('IEND', Buffer.alloc(0))]);
}

function chunk(type: string, data: Buffer): Buffer {
  const typed = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), typed, uint32(crc32(typed))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
