import { z } from 'zod';
import type { Entry } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import type { Capability } from '../../model/source.js';
import type { LaserficheClient } from './client.js';
import { entryRoute } from './ids.js';
import { sampleOf } from './sample.js';
import { DOCUMENTS } from './search/keys.js';

const PAGES = 'Document/Pages';
const LOCK = 'Document/Lock';
const NO_ROUTE = [404, 405, 501];

export interface OptionalCapability {
  capability: Capability;
  label: string;
  route: string;
  /** Its own routes all write, so `route` is one that the vendor's comparison tables list beside them. */
  isInferred: boolean;
}

/** What Cloud has, and a self-hosted v2 server may. */
export const OPTIONAL_CAPABILITIES: readonly OptionalCapability[] = [
  { capability: 'PAGES', label: 'pages', route: PAGES, isInferred: false },
  { capability: 'VERSION_CONTROL', label: 'version control', route: LOCK, isInferred: true },
  { capability: 'REPLACE_FILE', label: 'replacing a file', route: LOCK, isInferred: true },
  { capability: 'CHUNKED_UPLOAD', label: 'chunked upload', route: PAGES, isInferred: true },
];

/** Finds out by reading which of a document's routes a server has. */
export class OptionalRoutes {
  private readonly answers = new Map<string, boolean>();
  private document?: Entry;

  constructor(private readonly client: LaserficheClient) {}

  /** Undefined when there is no document to try it on. */
  async has(route: string): Promise<boolean | undefined> {
    this.document ??= await this.anyDocument();
    if (!this.document) return undefined;
    if (!this.answers.has(route)) this.answers.set(route, await this.isAnswered(this.document, route));
    return this.answers.get(route);
  }

  private async anyDocument(): Promise<Entry | undefined> {
    const documents = await sampleOf(this.client, DOCUMENTS, 20);
    return documents.find(({ pageCount }) => pageCount) ?? documents[0];
  }

  private async isAnswered({ id, pageCount }: Entry, route: string): Promise<boolean> {
    const query = route === PAGES && pageCount ? { pageRange: '1-1' } : undefined;
    try {
      await this.client.api.json({ route: entryRoute(id, route), query }, z.object({}));
      return true;
    } catch (error) {
      const status = hasCode(error, 'NOT_FOUND', 'SOURCE_ERROR') ? error.extensions.upstream?.status : undefined;
      if (status && NO_ROUTE.includes(status)) return false;
      throw error;
    }
  }
}
