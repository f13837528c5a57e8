import { Decimal } from 'decimal.js';
import { badInput, GatewayError, quote } from '../../../model/errors.js';
import type { Range, TextMatch } from '../../../model/filter.js';
import { LASERFICHE_CODES as CODES, type LaserficheCriteria, type WordMatch } from '../filter-language.js';
import { ROOT } from '../ids.js';
import { and, EVERYTHING, or, SYMBOLS, without, type Clause } from './command.js';
import { safestDay, slashDay, type DateSettings } from './days.js';
import { proximityClause, wordsValue } from './full-text.js';
import { checkedSyntax, withoutLastBackslashes } from './syntax.js';
import { bracketed, exactPatternOf, isWritablePath } from './text.js';

type Criteria = Required<LaserficheCriteria>;

const words = (key: string) => (match: WordMatch) => `{${key}~=${wordsValue(match)}}`;
const text = (key: string) => (match: TextMatch) => textClause(key, match);
const range = (key: string) => (bounds: Range<number | string>, dates: DateSettings) =>
  and(boundsOf(key, bounds, (day) => safestDay(day, dates)).map((test) => `{${test}}`));
const yesNo = (key: string) => (isYes: boolean) => `{${key}=${isYes ? 'Y' : 'N'}}`;
const quotedYesNo = (key: string) => (isYes: boolean) => `{${key}="${isYes ? 'Y' : 'N'}"}`;

const CLAUSES: { [Name in keyof Criteria]: (criterion: Criteria[Name], dates: DateSettings) => Clause } = {
  syntax: checkedSyntax,

  annotationComment: words('LF:AnnComment'),
  annotationText: (match) => `{LF:AnnText~=${wordsValue(match)}${typeOption(match.types, CODES.annotationType)}}`,
  stickyNote: words('LF:Sticky'),
  callout: words('LF:Callout'),
  textBox: words('LF:TextBox'),
  createdOn: range('LF:Created'),
  modifiedOn: range('LF:Modified'),
  relationship: ({ name, side }) => textClause(`LF:${CODES.relationshipSide[side]}`, { eq: name }),
  id: range('LF:ID'),
  name: (match) => textClause('LF:Name', match, typeOption(match.types, CODES.nameType) || ', Type=DFS'),
  parentName: text('LF:ParentName'),
  childName: (match) => textClause('LF:ChildName', match, typeOption(match.types, CODES.nameType)),
  lookIn: pathClause,
  near: ({ a, b, within }) => proximityClause(a, b, within),
  hasImages: yesNo('LF:Img'),
  ocr: (extent) => `{LF:OCR=${CODES.ocr[extent]}}`,
  locationDescription: text('LF:GeoText'),
  location: locationClause,
  hasPages: yesNo('LF:AssociatedPages'),
  imageSize: range('LF:ImageSize'),
  textSize: range('LF:TextSize'),
  totalImageSize: range('LF:TotalImageSize'),
  totalTextSize: range('LF:TotalTextSize'),
  fieldWords: (match) => `{${nameOf(match.template)}:${nameOf(match.field)}~=${wordsValue(match)}}`,
  anyField: (match) => textClause(`${nameOf(match.template)}:[]`, match),
  checkedOutBy: text('LF:CheckOutUser'),
  lastModifiedBy: text('LF:LastModifiedBy'),
  version: versionClause,

  currentLocation: text('LFRM:CurrentLocation'),
  isCutOff: (isCutOff) => (isCutOff ? CUT_OFF : `(${EVERYTHING} - ${CUT_OFF})`),
  cutoffDate: range('LFRM:ActualCutoffDate'),
  cutoffInstructionId: (id) => `{LFRM:CoffCritID="${id}"}`,
  cutoffTypes: (types) =>
    types.length > 0 ? `{LFRM:RetentionType="${types.map((type) => CODES.cutoffType[type]).join(',')}"}` : or([]),
  eligibleForCutoff: range('LFRM:EligibleForCutoff'),
  dispositionAuthority: text('LFRM:DispositionAuthority'),
  dispositionEligibility: ({ action, date }, settings) => {
    const dates = date ? boundsOf('EligibilityDate', date, (day) => safestDay(day, settings)) : [];
    return `{${[`LFRM:DispEligibilityAction="${CODES.dispositionAction[action]}"`, ...dates].join(', ')}}`;
  },
  assignedEvent: text('LFRM:Event'),
  setEvent: text('LFRM:SetEvent'),
  finalDisposition: (action) => `{LFRM:FinalDispAction="${CODES.finalDisposition[action]}"}`,
  onHold: quotedYesNo('LF:Hold'),
  holdReason: text('LF:HoldReason'),
  holdDueDate: range('LF:HoldDueDate'),
  eligibleNowFor: (action) => `{LFRM:ImmediateDispEligibility="${CODES.dispositionAction[action]}"}`,
  isPermanentRecord: quotedYesNo('LFRM:PermanentRecord'),
  seriesCode: text('LFRM:Code'),
  seriesDescription: text('LFRM:SeriesDesc'),
  isVitalRecord: quotedYesNo('LFRM:VitalRecord'),
  nextReviewDate: range('LFRM:NextReviewDate'),
  lastReviewDate: range('LFRM:LastReviewDate'),
  reviewCycle: text('LFRM:VitalRecordReviewCycle'),
};

const CUT_OFF = '{LFRM:ActualCutoffDate="*"}';

export function criteriaClause(criteria: LaserficheCriteria, dates: DateSettings): Clause {
  const clauseOf = <Name extends keyof Criteria>(name: Name): Clause =>
    CLAUSES[name]((criteria as Criteria)[name], dates);
  return and((Object.keys(criteria) as (keyof Criteria)[]).map(clauseOf));
}

/** By itself, LookIn may find nothing. */
export function lookIn(path: string, subfolders: boolean): Clause {
  return and([`{LF:LookIn="${path}", Subfolders=${subfolders ? 'Y' : 'N'}}`, EVERYTHING]);
}

function pathClause({ path, subfolders }: Criteria['lookIn']): Clause {
  const folder = withoutLastBackslashes(path);
  if (folder === '' && path !== '') {
    return subfolders ? without(EVERYTHING, `{LF:ID=${ROOT}}`) : and([`{LF:LookIn=${ROOT}, Subfolders=N}`, EVERYTHING]);
  }
  return isWritablePath(folder) ? lookIn(folder, subfolders) : cannotWrite(path);
}

function textClause(key: string, match: TextMatch, options = ''): Clause {
  return and(patternsOf(match).map((choices) => or(choices.map((pattern) => `{${key}=${pattern}${options}}`))));
}

/** For each operator of the match, the patterns of which one has to hold. */
function patternsOf(match: TextMatch): string[][] {
  const patterns = (['eq', 'contains', 'startsWith', 'endsWith'] as const).flatMap((operator) => {
    const operand = match[operator];
    return operand === undefined ? [] : [[exactPatternOf(operator, operand) ?? cannotWrite(operand)]];
  });
  if (match.in) patterns.push(match.in.map((operand) => exactPatternOf('eq', operand) ?? cannotWrite(operand)));
  if (patterns.length === 0) {
    throw badInput('A text test expects eq, in, contains, startsWith or endsWith, but got none.');
  }
  return patterns;
}

function boundsOf(key: string, bounds: Range<number | string>, writeDay: (day: string) => string = String): string[] {
  return (Object.keys(SYMBOLS) as (keyof typeof SYMBOLS)[]).flatMap((operator) => {
    const bound = bounds[operator];
    if (bound === undefined) return [];
    return key + SYMBOLS[operator] + (typeof bound === 'string' ? `"${writeDay(bound)}"` : plain(bound));
  });
}

function typeOption<Type extends string>(types: Type[] | undefined, codes: Record<Type, string>): string {
  if (types?.length === 0) throw badInput('types expects at least one type; leave it out for all of them.');
  return types ? `, Type=${[...new Set(types)].map((type) => codes[type]).join('')}` : '';
}

function locationClause({ latitude, longitude, meters }: Criteria['location']): Clause {
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180) {
    throw badInput(
      `location expects a latitude within ±90 and a longitude within ±180, but got ${latitude}, ${longitude}.`,
    );
  }
  const centre = `Object="POINT(${plain(longitude)} ${plain(latitude)})"`;
  return and(['{LFGEO:Type="POINT"}', ...boundsOf('LFGEO:Distance', meters).map((test) => `{${test}, ${centre}}`)]);
}

/** Tests inside one pair of braces hold for one and the same version. */
function versionClause(
  { createdBy, comment, createdOn = {}, number = {} }: Criteria['version'],
  dates: DateSettings,
): Clause {
  // The vendor rules out YYYY-MM-DD for the date of a version.
  const others = [...boundsOf('Modified', createdOn, (day) => slashDay(day, dates)), ...boundsOf('Version', number)];
  if (comment) others.unshift(`Comment~=${wordsValue(comment)}`);
  const authors = (createdBy ? patternsOf(createdBy) : []).reduce<string[][]>(
    (combinations, choices) => combinations.flatMap((tests) => choices.map((name) => [...tests, `ModifiedBy=${name}`])),
    [[]],
  );
  return or(authors.map((tests) => `{LFVER:${[...tests, ...others].join(', ')}}`));
}

function nameOf(name = ''): string {
  return bracketed(name) ?? cannotWrite(name);
}

/** Never with an exponent. */
function plain(number: number): string {
  return new Decimal(number).toFixed();
}

function cannotWrite(operand: string): never {
  const message =
    `Laserfiche cannot search for ${quote(operand)} as literal text, and the gateway cannot recheck this criterion. ` +
    'Search for a part without * ? [ ] \\ and quotes, or use name, fields or inFolder, which take any text.';
  throw new GatewayError('UNSUPPORTED', message);
}
