import { Float, InputType, Int } from 'type-graphql';
import type { Coded, WordMatch } from '../../sources/laserfiche/filter-language.js';
import { enumOf, Optional, Required } from '../decorators.js';
import { DayFilter, DistanceFilter, IntFilter, StringFilter } from '../inputs/operators.js';

const AnnotationType = enumOf<Coded<'annotationType'>>('AnnotationType', 'A kind of annotation that holds text.', {
  STICKY_NOTE: 'A sticky note.',
  TEXT_BOX: 'A text box.',
  CALLOUT: 'A callout.',
});

const NameType = enumOf<Coded<'nameType'>>('NamedEntryType', 'A kind of entry in a search by name.', {
  FOLDER: 'Folders, record folders and record series.',
  DOCUMENT: 'Documents.',
  DOCUMENT_WITHOUT_TEMPLATE: 'Documents that have no template.',
  SHORTCUT: 'Shortcuts.',
});

const RelationshipSide = enumOf<Coded<'relationshipSide'>>('RelationshipSide', 'An end of a relationship.', {
  EITHER: 'Both ends.',
  SOURCE: 'The end that it starts at, by its name, such as Supersedes.',
  DESTINATION: 'The end that it points to, by its reverse name, such as Superseded by.',
});

export const OcrExtent = enumOf<Coded<'ocr'>>('OcrExtent', "How many of a document's pages have searchable text.", {
  ALL: 'Every page.',
  SOME: 'At least one page, but not all.',
  NONE: 'No page.',
});

export const CutoffType = enumOf<Coded<'cutoffType'>>('CutoffType', 'What a cutoff instruction is based on.', {
  EVENT: 'An event.',
  TIME: 'Time.',
  TIME_AND_EVENT: 'Time and an event.',
  SUPERSEDED: 'Being superseded.',
  INTERVAL: 'An interval.',
  INTERVAL_AND_EVENT: 'An interval and an event.',
  DISPOSITION_ACTION: 'A disposition action.',
  NONE: 'The record has no cutoff instruction.',
});

export const DispositionAction = enumOf<Coded<'dispositionAction'>>(
  'DispositionAction',
  'What may be done with a record.',
  {
    ANY: 'Any of the others.',
    TRANSFER: 'Transfer.',
    ACCESSION: 'Accession.',
    DESTRUCTION: 'Destruction.',
  },
);

export const FinalDisposition = enumOf<Coded<'finalDisposition'>>(
  'FinalDisposition',
  "How a record's retention ends.",
  {
    ACCESSION: 'With accession.',
    DESTRUCTION: 'With destruction.',
    NONE: 'No final action is assigned.',
  },
);

@InputType({ description: "A search of Laserfiche's word index. All of its members have to hold." })
export class WordFilter implements WordMatch {
  @Optional(() => [String], 'All of these words, anywhere.')
  words?: string[];

  @Optional(() => String, 'These words, in this order.')
  phrase?: string;

  @Optional(() => String, 'A word that starts with this.')
  prefix?: string;
}

@InputType({ description: 'Words in text annotations.' })
export class AnnotationTextFilter extends WordFilter {
  @Optional(() => [AnnotationType], 'Where to look. Default: all three.')
  types?: Coded<'annotationType'>[];
}

@InputType({ description: 'Words in text fields, with the variants that the index finds.' })
export class FieldWordFilter extends WordFilter {
  @Optional(() => String, 'Only in entries with this template.')
  template?: string;

  @Optional(() => String, 'Only in this field.')
  field?: string;
}

@InputType({ description: 'A value in any field.' })
export class AnyFieldFilter extends StringFilter {
  @Optional(() => String, 'Only in entries with this template.')
  template?: string;
}

@InputType({ description: 'The name of an entry of some kinds.' })
export class TypedNameFilter extends StringFilter {
  @Optional(() => [NameType], 'Default: all kinds.')
  types?: Coded<'nameType'>[];
}

@InputType({ description: 'A document relationship.' })
export class RelationshipFilter {
  @Required(() => String, "The relationship's name.")
  name!: string;

  @Required(() => RelationshipSide, 'Which end the entry is at.', 'EITHER')
  side!: Coded<'relationshipSide'>;
}

@InputType({ description: 'A folder, by its path.' })
export class PathScope {
  @Required(() => String, 'With backslashes, such as \\General\\Accounting.')
  path!: string;

  @Required(() => Boolean, 'Whether its subfolders count too.', true)
  subfolders!: boolean;
}

@InputType({ description: 'Any of some words near any of some others, in the full text.' })
export class ProximityOfAny {
  @Required(() => [String], 'Words or phrases, of which one has to occur.')
  a!: string[];

  @Required(() => [String], 'The others.')
  b!: string[];

  @Required(() => Int, 'The most words between the two.')
  within!: number;
}

@InputType({ description: "The distance of an entry's location from a point." })
export class LocationFilter {
  @Required(() => Float, 'Of the point, in degrees north.')
  latitude!: number;

  @Required(() => Float, 'Of the point, in degrees east.')
  longitude!: number;

  @Required(() => DistanceFilter, 'The distance in meters.')
  meters!: DistanceFilter;
}

@InputType({
  description: 'One version for which all of these hold. For different versions, join two filters with `and`.',
})
export class VersionFilter {
  @Optional(() => StringFilter, 'The user who made it.')
  createdBy?: StringFilter;

  @Optional(() => WordFilter, 'Its comment.')
  comment?: WordFilter;

  @Optional(() => DayFilter, 'The day it was made.')
  createdOn?: DayFilter;

  @Optional(() => IntFilter, 'Its number.')
  number?: IntFilter;
}

@InputType({ description: 'A calculated date on which a record becomes eligible for an action.' })
export class DispositionEligibilityFilter {
  @Required(() => DispositionAction, 'The action.', 'ANY')
  action!: Coded<'dispositionAction'>;

  @Optional(() => DayFilter, 'The date. Default: any.')
  date?: DayFilter;
}
