import { sizeOf } from '../../common/content.js';
import { isContainer, type Annotation, type Entry, type Link, type Version } from '../model.js';
import { codeOf, isYes, lettersOf, numberTest, quotedValue, textTest, type Test } from './comparisons.js';
import { documentText, wordsTest } from './full-text.js';
import { among, date, number, text, words, yesOrNo, type ClauseScope, type Keyword } from './keyword.js';
import { refuse } from './syntax.js';
import { wildcardTest } from './wildcards.js';

const EARTH_RADIUS_METERS = 6_371_000;

const isDocument = (entry: Entry): boolean => entry.type === 'Document';
const imageSizes = ({ pages }: Entry): number[] => pages.flatMap(({ image }) => (image ? sizeOf(image.content) : []));
const textSizes = ({ pages }: Entry): number[] => pages.flatMap(({ text }) => (text ? Buffer.byteLength(text) : []));
const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);
const ofDocuments = (keyword: Keyword): Keyword => among(isDocument, keyword);

const ENTRY_TYPES: Record<string, Test<Entry>> = {
  D: isDocument,
  B: (entry) => isDocument(entry) && !entry.template,
  F: isContainer,
  S: (entry) => entry.type === 'Shortcut',
};

const ANNOTATION_TYPES: Record<string, Annotation['type']> = { S: 'Sticky', T: 'TextBox', C: 'Callout' };

const TEXT_SOURCES: Record<string, (entry: Entry, scope: ClauseScope) => (string | undefined)[]> = {
  D: (entry) => [documentText(entry)],
  F: (entry) => Object.values(entry.fields).flat(),
  A: (entry) => (entry.annotations ?? []).flatMap(({ text, comment }) => [text, comment]),
  N: (entry) => [entry.name],
  L: (entry, { store }) => store.linksOf(entry.id).flatMap(({ properties }) => Object.values(properties)),
  T: (entry) => entry.tags,
};

/** The keywords of `{LF:...}`, in lower case. */
export const ENTRY_KEYWORDS: Record<string, Keyword> = {
  id: number((entry) => entry.id),
  name: (condition, scope) => {
    const [isOfType, isNamed] = [typeTest(scope), textTest(condition)];
    return (entry) => isOfType(entry) && isNamed(entry.name);
  },
  parentname: text((entry, store) => store.find(entry.parentId)?.name ?? []),
  childname: (condition, scope) => {
    const [isOfType, isNamed] = [typeTest(scope), textTest(condition)];
    return (entry) => scope.store.children(entry.id).some((child) => isOfType(child) && isNamed(child.name));
  },
  lookin: (condition, { store, options }) => {
    const hasPath = wildcardTest(condition.value.replace(/(?<=.)\\$/, ''));
    const isFolder: Test<Entry> = /^\d+$/.test(condition.value)
      ? (entry) => entry.id === Number(condition.value)
      : (entry) => hasPath(store.pathOf(entry));
    const folders = new Set(store.entries().filter((entry) => isContainer(entry) && isFolder(entry)));
    const end = options('Subfolders').every(isYes) ? undefined : 2;
    return (entry) =>
      store
        .lineage(entry)
        .slice(1, end)
        .some((folder) => folders.has(folder));
  },
  basic: (condition, scope) => {
    const sources = lettersOf(scope.options('option')[0], 'DFANLT');
    const test = wordsTest(condition);
    return (entry) => test(sources.flatMap((letter) => TEXT_SOURCES[letter]?.(entry, scope)));
  },

  created: date((entry) => entry.created),
  modified: date((entry) => entry.modified),
  creator: text((entry) => entry.creator),
  lastmodifiedby: text((entry) => entry.modifiedBy),
  checkoutuser: text((entry) => entry.checkedOutBy ?? []),
  tags: text((entry) => entry.tags),
  geotext: text((entry) => entry.location?.description ?? []),

  anncomment: words((entry) => (entry.annotations ?? []).map(({ comment }) => comment)),
  anntext: (condition, scope) => annotationText(lettersOf(scope.options('Type')[0], 'STC'))(condition, scope),
  sticky: annotationText(['S']),
  textbox: annotationText(['T']),
  callout: annotationText(['C']),

  relation: relation(({ definition }) => [definition.sourceLabel, definition.targetLabel]),
  relationsrc: relation((link, id) => (link.sourceId === id ? [link.definition.sourceLabel] : [])),
  relationdst: relation((link, id) => (link.targetId === id ? [link.definition.targetLabel] : [])),

  ext: ofDocuments(text((entry) => entry.file?.extension)),
  img: ofDocuments(yesOrNo((entry) => imageSizes(entry).length > 0)),
  associatedpages: ofDocuments(yesOrNo((entry) => entry.pages.length > 0)),
  indexed: ofDocuments(yesOrNo((entry) => documentText(entry) !== '')),
  pagecount: ofDocuments(number((entry) => entry.pages.length)),
  ocr: ofDocuments((condition) => {
    const wanted = codeOf(condition, ['ALL', 'SOME', 'NONE']);
    return (entry) => textCoverage(entry) === wanted;
  }),
  imagesize: number(imageSizes),
  textsize: number(textSizes),
  totalimagesize: ofDocuments(number((entry) => sum(imageSizes(entry)))),
  totaltextsize: ofDocuments(number((entry) => sum(textSizes(entry)))),
  edocsize: number((entry) => (entry.file ? sizeOf(entry.file.content) : [])),

  hold: yesOrNo((entry) => entry.hold !== undefined),
  holdreason: text((entry) => entry.hold?.reason ?? []),
  holdduedate: date((entry) => entry.hold?.dueDate),
  // The vendor's examples put this records keyword beside HoldDueDate.
  nextreviewdate: date((entry) => entry.record?.vital?.nextReview),
};

/** The keywords of `{LFGEO:...}`. */
export const LOCATION_KEYWORDS: Record<string, Keyword> = {
  type: text((entry) => (entry.location ? 'POINT' : [])),
  distance: (condition, { options }) => {
    const point = /^POINT ?\((-?[\d.]+) (-?[\d.]+)\)$/i.exec(options('Object')[0]?.value ?? '');
    if (!point) refuse('Distance needs Object="POINT(longitude latitude)"');
    const centre = { longitude: Number(point[1]), latitude: Number(point[2]) };
    const test = numberTest(condition);
    return ({ location }) => location !== undefined && test(metersBetween(location, centre));
  },
};

/** The keywords of `{LFVER:...}`. All the conditions of one clause must hold for the same version. */
export const VERSION_KEYWORDS: Record<string, Keyword<Version>> = {
  modifiedby: text((version) => version.user),
  comment: words((version) => version.comment),
  modified: (condition, scope) =>
    /^\d\d?[/-]\d\d?[/-](\d\d){1,2}$/.test(quotedValue(condition))
      ? date<Version>((version) => version.created)(condition, scope)
      : refuse("a version's date is written mm/dd/yyyy"),
  version: number((version) => version.number),
};

function typeTest({ options }: ClauseScope): Test<Entry> {
  const letters = lettersOf(options('Type')[0], 'DBFS');
  return (entry) => letters.some((letter) => ENTRY_TYPES[letter]?.(entry));
}

function annotationText(letters: string[]): Keyword {
  const types = letters.map((letter) => ANNOTATION_TYPES[letter]);
  return words(({ annotations = [] }) =>
    annotations.filter(({ type }) => types.includes(type)).map(({ text }) => text),
  );
}

function relation(labelsOf: (link: Link, entryId: number) => string[]): Keyword {
  return text(({ id }, store) => store.linksOf(id).flatMap((link) => labelsOf(link, id)));
}

function textCoverage(document: Entry): string {
  const pagesWithText = textSizes(document).length;
  if (pagesWithText === 0) return 'NONE';
  return pagesWithText === document.pages.length ? 'ALL' : 'SOME';
}

function metersBetween(a: NonNullable<Entry['location']>, b: typeof a): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude));
  const arc = haversine(a.latitude - b.latitude) + narrowing * haversine(a.longitude - b.longitude);
  return 2 * EARTH_RADIUS_METERS * Math.asin(Math.sqrt(arc));
}
