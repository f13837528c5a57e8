import { describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';

const world = sharedWorld({ sandbox: { entries: 0 } });

const ALL = '{LF:Name="*", Type=DFS}';
const DOCUMENTS = '{LF:Name="*", Type=D}';
const lf = (laserfiche: object) => ({ laserfiche });
const field = (name: string, tests: object) => ({ fields: [{ name, ...tests }] });
const HQ = { latitude: 33.821264, longitude: -118.189589 };

/** For each of the vendor's 30 search types: a filter, the command that it becomes, and the sample entries that it finds. */
const SEARCH_TYPES: Record<string, [filter: object, command: string, ids: number[]][]> = {
  'annotation comments': [
    [lf({ annotationComment: { words: ['Due'] } }), '{LF:AnnComment~="Due"}', [20]],
    [lf({ annotationComment: { phrase: 'Review materials' } }), `{LF:AnnComment~="'Review materials'"}`, [20]],
  ],
  'annotation content': [
    [lf({ annotationText: { words: ['gopher'] } }), '{LF:AnnText~="gopher"}', [25]],
    [
      lf({ annotationText: { words: ['Upload'], types: ['STICKY_NOTE', 'CALLOUT'] } }),
      '{LF:AnnText~="Upload", Type=SC}',
      [25],
    ],
    [lf({ stickyNote: { phrase: 'Ready for review' } }), `{LF:Sticky~="'Ready for review'"}`, [20]],
    [
      { or: [lf({ stickyNote: { words: ['rodent'] } }), lf({ textBox: { words: ['gopher'] } })] },
      '({LF:Sticky~="rodent"} | {LF:TextBox~="gopher"})',
      [25],
    ],
    [lf({ callout: { prefix: 'surv' } }), '{LF:Callout~="surv*"}', [25]],
  ],
  'creation and modification date': [
    [
      lf({ createdOn: { gte: '2021-01-10', lte: '2021-01-16' } }),
      '({LF:Created>="2021-01-10"} & {LF:Created<="2021-01-16"})',
      [23],
    ],
    [lf({ modifiedOn: { eq: '2024-06-10' } }), '{LF:Modified="2024-06-10"}', [22]],
    [{ modifiedAt: { gt: '2024-06-10T13:59:59Z' } }, '{LF:Modified>="2024-06-10 14:00:00"}', [22]],
  ],
  'document relationship': [
    [lf({ relationship: { name: 'Attachment' } }), '{LF:Relation="Attachment"}', [20, 26]],
    [lf({ relationship: { name: 'Supersedes', side: 'SOURCE' } }), '{LF:RelationSRC="Supersedes"}', [22]],
    [lf({ relationship: { name: 'Superseded by', side: 'DESTINATION' } }), '{LF:RelationDST="Superseded by"}', [23]],
  ],
  'electronic file type': [
    [
      { extension: { in: ['txt', 'csv'] } },
      `(({LF:Ext="txt"} & ${DOCUMENTS}) | ({LF:Ext="csv"} & ${DOCUMENTS}))`,
      [26, 32],
    ],
  ],
  'entry id': [[lf({ id: { eq: 3 } }), '{LF:ID=3}', [3]]],
  'entry name': [
    [lf({ name: { eq: 'Records', types: ['FOLDER', 'DOCUMENT'] } }), '{LF:Name="Records", Type=FD}', [8]],
    [lf({ name: { startsWith: 'l', types: ['DOCUMENT_WITHOUT_TEMPLATE'] } }), '{LF:Name="l*", Type=B}', [31, 35]],
    [lf({ parentName: { eq: 'Q3 "old"' } }), '{LF:ParentName="Q3 \\"old\\""}', [30]],
    [lf({ childName: { eq: 'notes', types: ['DOCUMENT'] } }), '{LF:ChildName="notes", Type=D}', [4]],
  ],
  folder: [
    [
      lf({ lookIn: { path: '\\', subfolders: false } }),
      `({LF:LookIn=1, Subfolders=N} & ${ALL})`,
      [2, 3, 4, 5, 6, 7, 8, 29],
    ],
    [lf({ id: { lt: 4 }, lookIn: { path: '\\' } }), `({LF:ID<4} & (${ALL} - {LF:ID=1}))`, [2, 3]],
    [
      lf({ lookIn: { path: '\\Records\\', subfolders: false } }),
      `({LF:LookIn="\\Records", Subfolders=N} & ${ALL})`,
      [9],
    ],
    [lf({ lookIn: { path: '\\Records', subfolders: false } }), `({LF:LookIn="\\Records", Subfolders=N} & ${ALL})`, [9]],
    [{ inFolder: { id: 'archive:9' } }, `({LF:LookIn="\\Records\\Ledgers", Subfolders=Y} & ${ALL})`, [33, 34, 35]],
    [
      { text: { words: ['Acme'] }, not: { inFolder: { id: 'archive:2' } } },
      `(Acme - ({LF:LookIn="\\Invoices", Subfolders=Y} & ${ALL}))`,
      [22],
    ],
  ],
  'full text': [
    [{ text: { phrase: 'pruning shears' } }, '"pruning shears"', [25]],
    [
      {
        and: [{ text: { words: ['pruning'] } }, { or: [{ text: { words: ['maple'] } }, { text: { words: ['oak'] } }] }],
      },
      '(pruning & (maple | oak))',
      [25],
    ],
    [lf({ near: { a: ['maple', 'cherry'], b: ['pruning'], within: 15 } }), '((maple | cherry) ^15 pruning)', [25]],
    [{ text: { words: ['INV-0001', 'and'] } }, '("INV-0001" & "and")', [20]],
  ],
  image: [
    [lf({ hasImages: true }), '{LF:Img=Y}', [20, 25, 30]],
    [lf({ id: { lt: 22 }, hasImages: false }), '({LF:ID<22} & {LF:Img=N})', [21]],
  ],
  'searchable text': [
    [lf({ ocr: 'ALL' }), '{LF:OCR=All}', [20]],
    [lf({ ocr: 'SOME' }), '{LF:OCR=Some}', [25]],
    [lf({ hasImages: true, ocr: 'NONE' }), '({LF:Img=Y} & {LF:OCR=None})', [30]],
  ],
  location: [
    [lf({ locationDescription: { contains: 'warehouse' } }), '{LF:GeoText="*warehouse*"}', [31]],
    [
      lf({ location: { ...HQ, meters: { lt: 1000 } } }),
      '({LFGEO:Type="POINT"} & {LFGEO:Distance<1000, Object="POINT(-118.189589 33.821264)"})',
      [34],
    ],
    [
      lf({ location: { ...HQ, meters: { gte: 10_000 } } }),
      '({LFGEO:Type="POINT"} & {LFGEO:Distance>=10000, Object="POINT(-118.189589 33.821264)"})',
      [31],
    ],
  ],
  'page count': [
    [{ pageCount: { gt: 1, lt: 3 } }, `(({LF:PageCount>1} & ${DOCUMENTS}) & ({LF:PageCount<3} & ${DOCUMENTS}))`, [20]],
  ],
  pages: [[lf({ hasPages: true }), '{LF:AssociatedPages=Y}', [20, 25, 30]]],
  size: [
    [lf({ imageSize: { gt: 10 } }), '{LF:ImageSize>10}', [20, 25, 30]],
    [lf({ textSize: { lt: 30 } }), '{LF:TextSize<30}', [20]],
    [
      { ...lf({ totalImageSize: { gt: 0 } }), not: lf({ totalTextSize: { gt: 0 } }) },
      '({LF:TotalImageSize>0} - {LF:TotalTextSize>0})',
      [30],
    ],
    [{ fileSize: { eq: 25 } }, '({LF:EDocSize=25} & {LF:EDocSize>0})', [26]],
  ],
  tag: [[{ tag: 'Confidential', not: { tag: 'Urgent' } }, '({LF:Tags="Confidential"} - {LF:Tags="Urgent"})', [32]]],
  'template and field': [
    [{ template: 'contract' }, '{[Contract]}', [22, 23, 24]],
    [
      { template: 'Contract', ...field('Counterparty', { startsWith: 'Dun' }) },
      '({[Contract]} & {[]:[Counterparty]="Dun*"})',
      [24],
    ],
    [field('Amount', { gte: 1250.5, lte: 39_000 }), '({[]:[Amount]>="1250.5"} & {[]:[Amount]<="39000"})', [20, 23]],
    [field('Start Date', { gt: '2021-05-27' }), '{[]:[Start Date]>"2021-05-27"}', [22]],
    [{ template: 'Invoice', ...field('Vendor', { isBlank: true }) }, '({[Invoice]} - {[]:[Vendor]="*"})', [21]],
    [lf({ fieldWords: { field: 'Notes', prefix: 'aud' } }), '{[]:[Notes]~="aud*"}', [7]],
    [lf({ anyField: { startsWith: 'Borealis' } }), '{[]:[]="Borealis*"}', [33]],
  ],
  user: [
    [{ createdBy: { endsWith: 'mario' } }, '{LF:Creator="*mario"}', [25]],
    [lf({ checkedOutBy: { contains: 'mario' } }), '{LF:CheckOutUser="*mario*"}', [24]],
    [lf({ lastModifiedBy: { eq: 'ACME\\mario' } }), '{LF:LastModifiedBy="ACME\\mario"}', [22, 25]],
  ],
  version: [
    [
      {
        and: [
          lf({ version: { createdBy: { eq: 'ACME\\mario' } } }),
          lf({ version: { comment: { words: ['Import'] } } }),
        ],
      },
      '({LFVER:ModifiedBy="ACME\\mario"} & {LFVER:Comment~="Import"})',
      [22],
    ],
    [
      lf({ version: { createdBy: { eq: 'ACME\\mario' }, createdOn: { gte: '2024-06-01', lte: '2024-06-30' } } }),
      '{LFVER:ModifiedBy="ACME\\mario", Modified>="06/01/2024", Modified<="06/30/2024"}',
      [22],
    ],
    [
      lf({ version: { createdBy: { in: ['demo', 'x'] }, number: { eq: 1 } } }),
      '({LFVER:ModifiedBy="demo", Version=1} | {LFVER:ModifiedBy="x", Version=1})',
      [22, 24],
    ],
  ],
  'current location': [
    [
      lf({ currentLocation: { eq: 'Storage Location Alpha' } }),
      '{LFRM:CurrentLocation="Storage Location Alpha"}',
      [33],
    ],
  ],
  cutoff: [
    [lf({ isCutOff: true }), '{LFRM:ActualCutoffDate="*"}', [35]],
    [lf({ cutoffDate: { eq: '2013-01-01' } }), '{LFRM:ActualCutoffDate="2013-01-01"}', [35]],
    [lf({ cutoffInstructionId: 1 }), '{LFRM:CoffCritID="1"}', [33]],
    [lf({ cutoffTypes: ['EVENT', 'TIME'] }), '{LFRM:RetentionType="E,T"}', [33, 35]],
    [lf({ cutoffTypes: ['NONE'] }), '{LFRM:RetentionType="NULL"}', [9, 34]],
    [
      lf({ eligibleForCutoff: { gte: '2025-01-01', lte: '2025-06-01' } }),
      '({LFRM:EligibleForCutoff>="2025-01-01"} & {LFRM:EligibleForCutoff<="2025-06-01"})',
      [33],
    ],
  ],
  'disposition authority': [
    [lf({ dispositionAuthority: { eq: 'Tax Code 22' } }), '{LFRM:DispositionAuthority="Tax Code 22"}', [35]],
    [lf({ dispositionAuthority: { eq: '' } }), '{LFRM:DispositionAuthority=""}', [9, 33, 34]],
  ],
  'disposition eligibility': [
    [lf({ dispositionEligibility: { action: 'TRANSFER' } }), '{LFRM:DispEligibilityAction="T"}', [33]],
    [
      lf({ dispositionEligibility: { action: 'DESTRUCTION', date: { gte: '2022-06-01', lte: '2023-12-31' } } }),
      '{LFRM:DispEligibilityAction="D", EligibilityDate>="2022-06-01", EligibilityDate<="2023-12-31"}',
      [35],
    ],
  ],
  'event type': [
    [lf({ assignedEvent: { eq: 'Termination' } }), '{LFRM:Event="Termination"}', [33]],
    [lf({ setEvent: { eq: 'End of Lease' } }), '{LFRM:SetEvent="End of Lease"}', [35]],
  ],
  'final disposition action': [
    [lf({ finalDisposition: 'ACCESSION' }), '{LFRM:FinalDispAction="A"}', [34]],
    [lf({ finalDisposition: 'NONE' }), '{LFRM:FinalDispAction="N"}', [9, 33]],
  ],
  'hold status': [
    [lf({ onHold: true }), '{LF:Hold="Y"}', [33]],
    [lf({ holdReason: { contains: 'Court' } }), '{LF:HoldReason="*Court*"}', [33]],
    [lf({ holdDueDate: { gte: '2027-08-01' } }), '{LF:HoldDueDate>="2027-08-01"}', [33]],
  ],
  'immediate disposition eligibility': [
    [lf({ eligibleNowFor: 'DESTRUCTION' }), '{LFRM:ImmediateDispEligibility="D"}', [35]],
  ],
  'permanent record': [
    [lf({ isPermanentRecord: true }), '{LFRM:PermanentRecord="Y"}', [34]],
    [lf({ isPermanentRecord: false }), '{LFRM:PermanentRecord="N"}', [9, 33, 35]],
  ],
  'series code': [
    [lf({ seriesCode: { eq: '1-3-4-7' } }), '{LFRM:Code="1-3-4-7"}', [8, 9, 33, 34, 35]],
    [lf({ seriesDescription: { eq: 'Finance and tax' } }), '{LFRM:SeriesDesc="Finance and tax"}', [8, 9, 33, 34, 35]],
  ],
  'vital records': [
    [lf({ isVitalRecord: true }), '{LFRM:VitalRecord="Y"}', [34]],
    [
      lf({ nextReviewDate: { gte: '2026-06-01', lte: '2026-06-08' } }),
      '({LFRM:NextReviewDate>="2026-06-01"} & {LFRM:NextReviewDate<="2026-06-08"})',
      [34],
    ],
    [lf({ lastReviewDate: { eq: '2026-05-01' } }), '{LFRM:LastReviewDate="2026-05-01"}', [34]],
    [lf({ reviewCycle: { eq: 'mon' } }), '{LFRM:VitalRecordReviewCycle="mon"}', [34]],
  ],
};

const QUERY =
  'query ($filter: EntryFilter) { explain(filter: $filter, sources: ["archive"]) { query } search(filter: $filter, sources: ["archive"]) { nodes { id } } }';

async function run(filter: object) {
  const { explain, search } = await world.data(QUERY, { filter });
  return [explain[0].query, search.nodes.map(({ id }: any) => Number(id.split(':')[1]))];
}

describe.each(Object.entries(SEARCH_TYPES))('%s search', (_, cases) => {
  it.each(cases)('%j is %s', async (filter, command, ids) => {
    expect(await run(filter)).toEqual([command, ids]);
  });
});

describe('laserfiche.syntax', () => {
  it.each([
    ['{[Invoice]:[Amount]>=1250.5}', [20]],
    ['{Invoice:Vendor="Acme*", Net>12}', [20]],
    ['{[]:[Quantity](all) > 1}', [20]],
    ['{[]:[Quantity](all) > 2}', []],
    ['{[ ]:[Quantity](2)=2}', [20]],
    ['{[]:[Quantity](1)=2}', []],
    ['maple pruning', [25]],
    ['maple invoice', []],
    ['winter -^2 shears', [25]],
    ['winter -^2 pruning', []],
    ['{LF:Indexed=Y} & /*+ combine */ {LF:Lookin=2}', [20]],
    ['{LF:Lookin="\\", Subfolders=N} & {LF:Name="In*"}', [2, 6]],
  ])('runs %s', async (syntax, ids) => {
    expect((await run(lf({ syntax })))[1]).toEqual(ids);
  });

  it('takes typographic quotes', async () => {
    expect(await run(lf({ syntax: '“pruning shears”\u00a0& {LF:Name=“Orchard*”}' }))).toEqual([
      '("pruning shears" & {LF:Name="Orchard*"})',
      [25],
    ]);
  });

  it('stays inside the filter and the catalog around it', async () => {
    expect((await run({ template: 'Invoice', ...lf({ syntax: '{LF:ID=20} | {LF:ID=22}' }) }))[1]).toEqual([20]);
    const query =
      'query ($syntax: String) { catalog(id: "held-records") { rows(filter: { laserfiche: { syntax: $syntax } }) { totalCount } } }';
    expect((await world.data(query, { syntax: `{LF:ID=1} | ${ALL}` })).catalog.rows.totalCount).toBe(1);
    const calls = await world.callsDuring(async () => {
      expect(await world.error(query, { syntax: `{LF:ID=1}) | (${ALL}` })).toMatchObject({
        code: 'BAD_USER_INPUT',
        position: 10,
      });
    });
    expect(calls.archive).toEqual([]);
  });

  it("keeps the server's own objection to syntax that is well formed", async () => {
    expect(await world.error(QUERY, { filter: lf({ syntax: '{[Nope]}' }) })).toMatchObject({
      source: 'archive',
      upstream: { status: expect.any(Number), details: expect.stringContaining('Nope') },
    });
  });
});
