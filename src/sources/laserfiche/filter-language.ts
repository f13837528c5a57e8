import type { Range, TextMatch } from '../../model/filter.js';

/** Each enum of the typed searches, with the code that Laserfiche's search syntax has for it. */
export const LASERFICHE_CODES = {
  annotationType: { STICKY_NOTE: 'S', TEXT_BOX: 'T', CALLOUT: 'C' },
  nameType: { FOLDER: 'F', DOCUMENT: 'D', DOCUMENT_WITHOUT_TEMPLATE: 'B', SHORTCUT: 'S' },
  relationshipSide: { EITHER: 'Relation', SOURCE: 'RelationSRC', DESTINATION: 'RelationDST' },
  ocr: { ALL: 'All', SOME: 'Some', NONE: 'None' },
  cutoffType: {
    EVENT: 'E',
    TIME: 'T',
    TIME_AND_EVENT: 'N',
    SUPERSEDED: 'S',
    INTERVAL: 'I',
    INTERVAL_AND_EVENT: 'R',
    DISPOSITION_ACTION: 'L',
    NONE: 'NULL',
  },
  dispositionAction: { ANY: 'U', TRANSFER: 'T', ACCESSION: 'A', DESTRUCTION: 'D' },
  finalDisposition: { ACCESSION: 'A', DESTRUCTION: 'D', NONE: 'N' },
} as const;

export type Coded<Name extends keyof typeof LASERFICHE_CODES> = keyof (typeof LASERFICHE_CODES)[Name];

/** A search of Laserfiche's word index. */
export interface WordMatch {
  words?: string[];
  phrase?: string;
  prefix?: string;
}

/** The searches that only Laserfiche has. The API's `LaserficheFilter` describes each. */
export interface LaserficheCriteria {
  syntax?: string;

  annotationComment?: WordMatch;
  annotationText?: WordMatch & { types?: Coded<'annotationType'>[] };
  stickyNote?: WordMatch;
  callout?: WordMatch;
  textBox?: WordMatch;
  createdOn?: Range<string>;
  modifiedOn?: Range<string>;
  relationship?: { name: string; side: Coded<'relationshipSide'> };
  id?: Range<number>;
  name?: TextMatch & { types?: Coded<'nameType'>[] };
  parentName?: TextMatch;
  childName?: TextMatch & { types?: Coded<'nameType'>[] };
  lookIn?: { path: string; subfolders: boolean };
  near?: { a: string[]; b: string[]; within: number };
  hasImages?: boolean;
  ocr?: Coded<'ocr'>;
  locationDescription?: TextMatch;
  location?: { latitude: number; longitude: number; meters: Range<number> };
  hasPages?: boolean;
  imageSize?: Range<number>;
  textSize?: Range<number>;
  totalImageSize?: Range<number>;
  totalTextSize?: Range<number>;
  fieldWords?: WordMatch & { template?: string; field?: string };
  anyField?: TextMatch & { template?: string };
  checkedOutBy?: TextMatch;
  lastModifiedBy?: TextMatch;
  version?: { createdBy?: TextMatch; comment?: WordMatch; createdOn?: Range<string>; number?: Range<number> };

  currentLocation?: TextMatch;
  isCutOff?: boolean;
  cutoffDate?: Range<string>;
  cutoffInstructionId?: number;
  cutoffTypes?: Coded<'cutoffType'>[];
  eligibleForCutoff?: Range<string>;
  dispositionAuthority?: TextMatch;
  dispositionEligibility?: { action: Coded<'dispositionAction'>; date?: Range<string> };
  assignedEvent?: TextMatch;
  setEvent?: TextMatch;
  finalDisposition?: Coded<'finalDisposition'>;
  onHold?: boolean;
  holdReason?: TextMatch;
  holdDueDate?: Range<string>;
  eligibleNowFor?: Coded<'dispositionAction'>;
  isPermanentRecord?: boolean;
  seriesCode?: TextMatch;
  seriesDescription?: TextMatch;
  isVitalRecord?: boolean;
  nextReviewDate?: Range<string>;
  lastReviewDate?: Range<string>;
  reviewCycle?: TextMatch;
}
