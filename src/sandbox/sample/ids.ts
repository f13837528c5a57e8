/** The sample entries that are always there, under the same ids whatever `entries` is. */
export const SAMPLE_IDS = {
  laserfiche: {
    root: 1,
    invoices: 2,
    contracts: 3,
    correspondence: 4,
    /** Hidden from `guest`. */
    humanResources: 5,
    /** Empty. */
    inbox: 6,
    /** Named `Q3 "old"`. */
    oldQuarter: 7,
    recordSeries: 8,
    recordFolder: 9,
    /** Has a PDF, two pages, tags, a link, annotations, multi-value fields and a field group. */
    invoice: 20,
    /** All its fields are blank. */
    blankInvoice: 21,
    /** At version 2. */
    contract: 22,
    /** By `contract`. */
    supersededContract: 23,
    /** Checked out by `ACME\mario`. */
    checkedOutContract: 24,
    /** Image pages, and no file. */
    scan: 25,
    /** A text file. */
    notes: 26,
    /** Named `relazione più 日本`. */
    report: 27,
    emptyDocument: 28,
    /** Points to `invoice`. */
    shortcut: 29,
    /** Named `Bracket A*B`, with the field `Size [cm]`. */
    drawing: 30,
    /** Has a location. */
    photo: 31,
    /** Hidden from `guest`. */
    salaries: 32,
    heldRecord: 33,
    /** Also permanent. */
    vitalRecord: 34,
    expiredRecord: 35,
  },
  jamio: {
    /** Has an attachment, a description and every field. */
    invoice: 'F0000000000000000000000000000001',
    blankInvoice: 'F0000000000000000000000000000002',
    /** Hidden from `guest`. */
    restrictedInvoice: 'F0000000000000000000000000000003',
    frozenInvoice: 'F0000000000000000000000000000004',
    notification: 'E0000000000000000000000000000001',
  },
} as const;

export const FIRST_GENERATED_ID = 1000;

export const MODEL_IDS = {
  invoice: 'AAAA0000AAAA0000AAAA0000AAAA0000',
  invoiceCatalog: 'BBBB0000BBBB0000BBBB0000BBBB0000',
  supplier: 'DDDD0000DDDD0000DDDD0000DDDD0000',
  supplierCatalog: 'EEEE0000EEEE0000EEEE0000EEEE0000',
  invoiceReceived: 'CCCC0000CCCC0000CCCC0000CCCC0000',
};
