/** The bytes of a file, kept in the pieces they arrived in so that no size needs one large allocation. */
export type Content = readonly Buffer[];

export function toContent(data: string | Buffer | Content): Content {
  if (typeof data === 'string') return [Buffer.from(data)];
  return Buffer.isBuffer(data) ? [data] : data;
}

export function sizeOf(content: Content): number {
  return content.reduce((size, chunk) => size + chunk.length, 0);
}

/** The bytes from `start` up to, but not including, `end`. */
export function sliceOf(content: Content, start: number, end: number): Content {
  let offset = 0;
  return content.flatMap((chunk) => {
    const piece = chunk.subarray(Math.max(start - offset, 0), Math.max(end - offset, 0));
    offset += chunk.length;
    return piece.length > 0 ? [piece] : [];
  });
}

export function extensionOf(fileName: string): string {
  return /\.([^./\\]+)$/.exec(fileName)?.[1] ?? '';
}
