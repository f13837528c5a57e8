import { referenceTo } from './jamio/model.js';
import { AREA, REPOSITORY_ID, TIME_ZONE } from './jamio/settings.js';
import { REPOSITORY, type LaserficheSettings } from './laserfiche/settings.js';
import { MODEL_IDS } from './sample/ids.js';

type Section = Record<string, unknown>;

/** A gateway configuration, as it would be written in a file. */
export interface SandboxConfig {
  sources: { archive: Section; works: Section };
  catalogs: Record<string, Section>;
  server?: Section;
}

/** The sources alone, which is all that an empty sandbox can back. */
export function bareConfig(
  laserficheUrl: string,
  jamioUrl: string,
  hosting: LaserficheSettings['hosting'],
): SandboxConfig {
  const archive = {
    kind: 'laserfiche',
    url: laserficheUrl,
    repository: REPOSITORY,
    hosting: hosting ?? 'self-hosted',
    api: 'v2',
    ...(hosting === undefined && { enable: ['PAGES', 'VERSION_CONTROL', 'REPLACE_FILE', 'CHUNKED_UPLOAD'] }),
    ...(hosting === 'cloud' && { signInUrl: new URL('/oauth', laserficheUrl).href }),
  };
  const works = { kind: 'jamio', url: jamioUrl, area: AREA, repository: REPOSITORY_ID, timeZone: TIME_ZONE };
  return { sources: { archive, works }, catalogs: {} };
}

export function withSampleData({ sources }: SandboxConfig): SandboxConfig {
  const modelUrl = (id: string): string => referenceTo('Model', id, '').Url;
  const Fattura = {
    model: modelUrl(MODEL_IDS.invoice),
    catalog: modelUrl(MODEL_IDS.invoiceCatalog),
    fields: {
      Fornitore: 'text',
      Importo: 'decimal',
      Scadenza: 'date',
      Pagata: 'boolean',
      Creata: 'dateTime',
      Responsabile: 'reference',
      Note: { type: 'text', multiValue: true, inCatalog: false },
    },
    name: 'Name',
    createdAt: 'Creata',
  };
  const Fornitore = {
    model: modelUrl(MODEL_IDS.supplier),
    catalog: modelUrl(MODEL_IDS.supplierCatalog),
    fields: { Nome: 'text', Paese: 'text' },
    name: 'Nome',
    inSearch: false,
  };
  return {
    sources: {
      archive: { ...sources.archive, formulas: { Invoice: { Amount: '=SUM(FIELD("Net", "Tax"))' } } },
      works: {
        ...sources.works,
        templates: { Fattura, Fornitore },
        events: { InvoiceReceived: modelUrl(MODEL_IDS.invoiceReceived) },
      },
    },
    catalogs: {
      invoices: {
        description: 'Supplier invoices, wherever they are kept.',
        type: 'Invoice',
        columns: { Vendor: 'text', Total: 'decimal', Due: 'date' },
        relations: { supplier: { catalog: 'suppliers', on: { Vendor: 'Name' } } },
        from: [
          { source: 'archive', template: 'Invoice', columns: { Total: 'Amount', Due: 'Due Date' } },
          { source: 'works', template: 'Fattura', columns: { Vendor: 'Fornitore', Total: 'Importo', Due: 'Scadenza' } },
        ],
      },
      'held-records': {
        description: 'Entries under a legal hold.',
        columns: { Vendor: 'text' },
        from: [{ source: 'archive', syntax: '{LF:Hold="Y"}' }],
      },
      notifications: {
        description: "The signed-in user's notifications.",
        columns: { Subject: 'text', From: 'reference', ReceivedDate: 'dateTime', Unread: 'boolean' },
        from: [{ source: 'works', resourceType: 'Notification' }],
      },
      suppliers: {
        description: 'The companies that send invoices.',
        type: 'Supplier',
        columns: { Name: 'text', Country: 'text' },
        relations: { invoices: { catalog: 'invoices', on: { Name: 'Vendor' }, many: true } },
        from: [{ source: 'works', template: 'Fornitore', columns: { Name: 'Nome', Country: 'Paese' } }],
      },
    },
    server: { relay: true },
  };
}
