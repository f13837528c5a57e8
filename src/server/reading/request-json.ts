import { isSafeNumber, parse } from 'lossless-json';
import { nextTurn } from '../../model/give-way.js';
import { HeapShare, Overloaded } from '../../model/heap-share.js';
import { BadRequest } from '../errors.js';
import { decodeText } from './text.js';

const LONG_DIGITS = /[\d.]{16}/;
const LARGE_BYTES = 2 ** 14;
/** A text is held as it came, parsed, and coerced. */
const HEAP_PER_CHARACTER = 6;
const HEAP_PER_OBJECT = 150;

/** Reads the JSON of one request. */
export class RequestJson {
  private readonly heap = new HeapShare();

  /** A number that a double would round becomes a string of its digits, and is noted in `longNumbers`. */
  constructor(private readonly longNumbers: Set<string>) {}

  /** A large one waits for its turn, and is refused while too many others fill the heap. */
  async read(bytes: Buffer, charset: string | undefined, what: string): Promise<unknown> {
    if (bytes.length > LARGE_BYTES) {
      await nextTurn();
      if (!this.heap.grow(heapFor(bytes))) throw new Overloaded('memory for large requests');
    }
    return this.parse(decodeText(bytes, charset, what), what);
  }

  parse(text: string, what: string): unknown {
    const toNumber = (digits: string): number | string =>
      isSafeNumber(digits) ? Number(digits) : (this.longNumbers.add(digits), digits);
    try {
      return LONG_DIGITS.test(text) ? parse(text, null, toNumber) : JSON.parse(text);
    } catch {
      throw new BadRequest(`${what} is not valid JSON.`);
    }
  }

  release(): void {
    this.heap.giveBack();
  }
}

function heapFor(json: Buffer): number {
  const [brace, bracket] = Buffer.from('{[');
  let objects = 0;
  for (let at = 0; at < json.length; at++) if (json[at] === brace || json[at] === bracket) objects++;
  return json.length * HEAP_PER_CHARACTER + objects * HEAP_PER_OBJECT;
}
