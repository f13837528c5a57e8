import { describe, expect, it } from 'vitest';
import type { LaserficheDeviations } from '../../src/sandbox/index.js';
import { archive, idsIn, type Answer } from './harness.js';

async function search(searchCommand: string, deviations: LaserficheDeviations = {}): Promise<Answer> {
  const { call } = await archive({ laserfiche: { deviations } });
  return call('POST SimpleSearches', { searchCommand });
}

/** For each search type, commands and the ids of the sample entries that they find. */
const SEARCH_TYPES: Record<string, Record<string, number[]>> = {
  'annotation comments': {
    '{LF:AnnComment~="materials review"}': [20],
    [`{LF:AnnComment~="'materials review'"}`]: [],
  },
  'annotation content': {
    '{LF:AnnText="Upload", Type=SC}': [25],
    '{LF:AnnText~="gopher", Type=SC}': [],
    [`{LF:Sticky~="'Ready for review'"} | {LF:TextBox~="gopher"}`]: [20, 25],
    '{LF:Callout~="survey"}': [25],
  },
  'creation and modification date': {
    '{LF:Created="1/11/21"}': [23],
    '{LF:Created="01/2021"}': [23],
    '{LF:Modified>"2024-03-04"}': [22],
    '{LF:Modified="6/10/2024 02:00:00 PM"}': [22],
    '{LF:Created<="2021-01-11 09:59:59"}': [1],
  },
  'document relationship': {
    '{LF:Relation = "Attachment"}': [20, 26],
    '{LF:RelationSRC = "Supersedes"}': [22],
    '{LF:RelationDST = "Superseded by"}': [23],
  },
  'electronic file type': { '{LF:Ext="TXT"} | {LF:Ext="csv"}': [26, 32] },
  'entry id': { '{LF:ID = 3}': [3], '{LF:ID>33}': [34, 35] },
  'entry name': {
    '{LF:Name="*invoice*", Type=FS}': [2, 29],
    '{LF:Name="l*", Type=B}': [31, 35],
    '{LF:Name="Supply agreement 202[0-2]"}': [23],
    '{LF:Name="Lease [draft]"}': [],
    '{LF:Name="relazione PIÙ ??"}': [27],
    '{LF:ParentName="Q3 \\"old\\""}': [30],
    '{LF:ChildName="notes", Type=D}': [4],
  },
  folder: {
    '{LF:Lookin="\\Records"} & {LF:Name="*"}': [9, 33, 34, 35],
    '{LF:Lookin="\\Records", Subfolders=N} & {LF:Name="*"}': [9],
    '{LF:Lookin="\\", Subfolders=N} & {LF:Name="l*"}': [29],
    '{LF:Lookin="\\Q3 \\"old\\""} & {LF:Name="*"}': [30],
    '{LF:Lookin="\\Records"}': [],
  },
  'full text': {
    'pruning & (maple | oak)': [25],
    'terms | cherry & oak': [20],
    '"pruning, shears"': [25],
    '"shears pruning"': [],
    '(oak | maple) ^2 pruning': [25],
    'maple ^1 pruning': [],
    'acme - invoice': [22],
    '{LF:Basic~="borealis", option="DFANLT"}': [33],
    '{LF:Basic~="borealis", option="D"}': [],
  },
  image: { '{LF:Img=Y}': [20, 25, 30], '{LF:Img=N} & {LF:ID<22}': [21] },
  'searchable text': { '{LF:OCR=All}': [20], '{LF:OCR=Some}': [25], '{LF:OCR=None} & {LF:Img=Y}': [30] },
  location: {
    '{LF:GeoText="*warehouse*"}': [31],
    '{LFGEO:Type="POINT"} & {LFGEO:Distance<1000, Object="POINT(-118.189589 33.821264)"}': [34],
    '{LFGEO:Distance>=10000, Object="POINT(-118.189589 33.821264)"}': [31],
  },
  'page count': { '{LF:pagecount > 1} & {LF:pagecount < 3}': [20] },
  pages: { '{LF:AssociatedPages=Y}': [20, 25, 30] },
  size: {
    '{LF:ImageSize > 10}': [20, 25, 30],
    '{LF:TextSize < 30}': [20],
    '{LF:TotalImageSize > 0} - {LF:TotalTextSize > 0}': [30],
    '{LF:EDocSize=25}': [26],
  },
  tag: { '{LF:Tags="*"} - {LF:Tags="Urgent"}': [32] },
  'template and field': {
    '{[Contract]}': [22, 23, 24],
    '{[]:[Amount]>="1250.5", <="39000"}': [20, 23],
    '{[Contract]:[Counterparty]="acme*", [Amount]<>"39000"}': [22],
    '{[]:[Vendor]=""}': [21],
    '{[]:[Amount]="*"}': [20, 22, 23],
    '{[]:[Keywords]="PO-0042"}': [20],
    '{[]:[Item]="12\\" pipe"}': [20],
    '{[]:[Size \\[cm\\]]>"12"}': [30],
    '{[]:[Start Date]>"5/27/2021"}': [22],
    '{[]:[Notes]~="audit"}': [7],
    '{[]:[]="Borealis*"}': [33],
    '{[]:[Quantity]>"2", <"40"}': [],
  },
  user: {
    '{LF:Creator="ACME\\mario"}': [25],
    '{LF:CheckOutUser="*mario*"}': [24],
    '{LF:LastModifiedBy="*mario"}': [22, 25],
  },
  version: {
    '{LFVER:ModifiedBy="ACME\\mario"} & {LFVER:Comment~="Import"}': [22],
    '{LFVER:ModifiedBy="ACME\\mario",Comment~="Import"}': [],
    '{LFVER:Version=1,Modified>="3-1-2024"}': [22, 24],
  },
  'current location': { '{LFRM:CurrentLocation="Storage Location Alpha"}': [33] },
  cutoff: {
    '{LFRM:ActualCutoffDate="*"}': [35],
    '{ LFRM:CoffCritID="1"}': [33],
    '{LFRM:RetentionType="E,T"}': [33, 35],
    '{LFRM:RetentionType="NULL"}': [9, 34],
    '{LFRM:EligibleForCutoff<="06/01/2025"}': [33],
  },
  'disposition authority': {
    '{LFRM:DispositionAuthority="tax*"}': [35],
    '{LFRM:DispositionAuthority=""}': [9, 33, 34],
  },
  'disposition eligibility': {
    '{LFRM:DispEligibilityAction="T"}': [33],
    '{LFRM:DispEligibilityAction="U", EligibilityDate>="06/01/2022", EligibilityDate<="12/31/2090"}': [34, 35],
  },
  'event type': { '{LFRM:Event="Termination"}': [33], '{LFRM:SetEvent="*"}': [35] },
  'final disposition action': { '{LFRM:FinalDispAction="A"}': [34], '{LFRM:FinalDispAction="N"}': [9, 33] },
  'hold status': {
    '{LF:Hold="Y"}': [33],
    '{LF:Hold="N"} & {LF:ID>32}': [34, 35],
    '{LF:HoldReason="*Court*"}': [33],
    '{LF:HoldDueDate>="08/01/2027"}': [33],
  },
  'immediate disposition eligibility': { '{LFRM:ImmediateDispEligibility="U"}': [35] },
  'permanent record': { '{LFRM:PermanentRecord="Y"}': [34], '{LFRM:PermanentRecord="N"}': [9, 33, 35] },
  'series code': { '{LFRM:Code="1-3-4-7"}': [8, 9, 33, 34, 35], '{LFRM:SeriesDesc=""}': [] },
  'vital records': {
    '{LFRM:VitalRecord="Y"}': [34],
    '{LFRM:NextReviewDate>="6/1/2026",NextReviewDate<="6/8/2026"}': [34],
    '{LFRM:LastReviewDate="5/1/2026"}': [34],
    '{LFRM:VitalRecordReviewCycle="mon"}': [34],
  },
};

describe.each(Object.entries(SEARCH_TYPES))('%s search', (_, commands) => {
  it.each(Object.entries(commands))('%s', async (command, expected) => {
    expect(idsIn(await search(command))).toEqual(expected);
  });
});

describe('a search that is not valid', () => {
  it.each([
    ['{[]:[Item]="12" pipe"}', 9085],
    ['{LF:Name="ends in \\"} & {LF:Name="x"}', 9085],
    ['{LF:Name="open}', 9085],
    ['{[]:[Vendor]=Acme}', 9084],
    ['{[]:[Size [cm]]="1"}', 9084],
    ['{[]:[Colour]="red"}', 9084],
    ['{[]:[Amount]="1,5"}', 9084],
    ['{LF:Created="31/12/2024"}', 9084],
    ['{LF:Name="x", Type=Q}', 9084],
    ['{LF:Colour="red"}', 9084],
    ['- {LF:Name="x"}', 9084],
    ['{LF:Ext="pdf"}}', 9084],
    ['“pruning shears”', 9084],
    ['{LF:ID=1} ^2 maple', 9084],
  ])('%s gives error %i', async (command, errorCode) => {
    expect((await search(command)).json).toMatchObject({ status: 400, errorCode });
  });
});

describe('a server that deviates', () => {
  it.each<[LaserficheDeviations, string, object]>([
    [{ noQuoteEscaping: true }, '{[]:[Item]="12\\" pipe"}', { errorCode: 9085 }],
    [{ refusesNot: true }, 'acme - invoice', { errorCode: 9084 }],
    [{ misreadsIsoDates: true }, '{LF:Created="2021-11-01"}', { value: [{ id: 23 }] }],
  ])('%o', async (deviations, command, json) => {
    expect((await search(command, deviations)).json).toMatchObject(json);
  });
});
