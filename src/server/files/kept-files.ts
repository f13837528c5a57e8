import type { OpenedLink } from '../links.js';
import { FileCopy, type Fetch } from './file-copy.js';

/** Each takes a file descriptor. */
const MOST_COPIES = 256;

/** The copies of files, one for each link. A link holds one credential, so no copy serves another. */
export class KeptFiles {
  /** The least recently used comes first. */
  private readonly byLink = new Map<string, FileCopy>();
  /** Also of copies that were given up and are still being read. */
  private readonly room = new Map<FileCopy, number>();
  private used = 0;

  constructor(private readonly capacity: number) {}

  /** The link's copy, once its source has answered. It lasts at least until `left` resolves. */
  async open(link: OpenedLink, fetch: Fetch, left: Promise<void>): Promise<FileCopy> {
    const shared = this.byLink.get(link.id);
    const copy = shared ?? this.create(link, fetch);
    this.byLink.delete(link.id);
    this.byLink.set(link.id, copy);
    void left.then(copy.use());
    await copy.opened;
    // What is not kept can be read only once, by the request that fetched it.
    return shared && !copy.isKept ? this.open(link, fetch, left) : copy;
  }

  close(): void {
    for (const copy of this.byLink.values()) copy.giveUp();
  }

  private create({ id, expiresAt }: OpenedLink, fetch: Fetch): FileCopy {
    const expiry = setTimeout(() => copy.giveUp(), expiresAt - Date.now()).unref();
    const copy: FileCopy = new FileCopy(fetch, {
      makeRoom: (bytes) => this.makeRoom(copy, bytes),
      forget: () => {
        clearTimeout(expiry);
        if (this.byLink.get(id) === copy) this.byLink.delete(id);
      },
      freeRoom: () => {
        this.used -= this.room.get(copy) ?? 0;
        this.room.delete(copy);
      },
    });
    return copy;
  }

  /** One file may take half of the room, so that it does not push all others out. */
  private makeRoom(copy: FileCopy, bytes: number): boolean {
    const had = this.room.get(copy);
    if (had !== undefined && bytes <= had) return true;
    if (bytes > this.capacity / 2 || this.capacity === 0) return false;
    const more = bytes - (had ?? 0);
    const fits = (): boolean =>
      this.used + more <= this.capacity && (had !== undefined || this.room.size < MOST_COPIES);
    for (const other of this.byLink.values()) {
      if (fits()) break;
      if (other !== copy && other.users === 0) other.giveUp();
    }
    if (!fits()) return false;
    this.used += more;
    this.room.set(copy, bytes);
    return true;
  }
}
