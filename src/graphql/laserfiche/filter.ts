import { InputType, Int } from 'type-graphql';
import type { Coded, LaserficheCriteria } from '../../sources/laserfiche/filter-language.js';
import { Optional } from '../decorators.js';
import {
  AnnotationTextFilter,
  AnyFieldFilter,
  CutoffType,
  DispositionAction,
  DispositionEligibilityFilter,
  FieldWordFilter,
  FinalDisposition,
  LocationFilter,
  OcrExtent,
  PathScope,
  ProximityOfAny,
  RelationshipFilter,
  TypedNameFilter,
  VersionFilter,
  WordFilter,
} from './filter-parts.js';
import { DayFilter, IntFilter, StringFilter } from '../inputs/operators.js';

@InputType({ description: 'The searches that only Laserfiche has. All of its members have to hold.' })
export class LaserficheFilter implements LaserficheCriteria {
  @Optional(() => String, 'Search syntax as written, checked to be well formed and kept inside its own parentheses.')
  syntax?: string;

  @Optional(() => WordFilter, 'Words in the comment of any annotation.')
  annotationComment?: WordFilter;

  @Optional(() => AnnotationTextFilter, 'Words in sticky notes, text boxes and callouts.')
  annotationText?: AnnotationTextFilter;

  @Optional(() => WordFilter, 'Words in a sticky note.')
  stickyNote?: WordFilter;

  @Optional(() => WordFilter, 'Words in a callout.')
  callout?: WordFilter;

  @Optional(() => WordFilter, 'Words in a text box.')
  textBox?: WordFilter;

  @Optional(
    () => DayFilter,
    'The day it was created, as the server counts days. Unlike `createdAt`, this is never rechecked.',
  )
  createdOn?: DayFilter;

  @Optional(() => DayFilter, 'The day it was last changed, as the server counts days.')
  modifiedOn?: DayFilter;

  @Optional(() => RelationshipFilter, 'It is at an end of this relationship.')
  relationship?: RelationshipFilter;

  @Optional(() => IntFilter, "Laserfiche's own entry id.")
  id?: IntFilter;

  @Optional(() => TypedNameFilter, 'Its name and kind.')
  name?: TypedNameFilter;

  @Optional(() => StringFilter, 'The name of its folder.')
  parentName?: StringFilter;

  @Optional(() => TypedNameFilter, 'It is a folder that holds an entry with this name.')
  childName?: TypedNameFilter;

  @Optional(() => PathScope, 'It is in the folder with this path. `inFolder` takes an id, and any folder name.')
  lookIn?: PathScope;

  @Optional(() => ProximityOfAny, 'Words near each other, with alternatives on each side.')
  near?: ProximityOfAny;

  @Optional(() => Boolean, 'Whether it is a document with image pages.')
  hasImages?: boolean;

  @Optional(() => OcrExtent, 'How many of its pages have searchable text.')
  ocr?: Coded<'ocr'>;

  @Optional(() => StringFilter, 'The description of its location.')
  locationDescription?: StringFilter;

  @Optional(() => LocationFilter, 'How far its location is from a point.')
  location?: LocationFilter;

  @Optional(() => Boolean, 'Whether it is a document with image or text pages.')
  hasPages?: boolean;

  @Optional(() => IntFilter, 'The bytes of any one image page.')
  imageSize?: IntFilter;

  @Optional(() => IntFilter, 'The bytes of any one text page.')
  textSize?: IntFilter;

  @Optional(() => IntFilter, 'The bytes of all its image pages.')
  totalImageSize?: IntFilter;

  @Optional(() => IntFilter, 'The bytes of all its text pages.')
  totalTextSize?: IntFilter;

  @Optional(() => FieldWordFilter, 'Words in a text field, through the word index.')
  fieldWords?: FieldWordFilter;

  @Optional(() => AnyFieldFilter, 'A value in any of its fields.')
  anyField?: AnyFieldFilter;

  @Optional(() => StringFilter, 'The user who has it checked out.')
  checkedOutBy?: StringFilter;

  @Optional(() => StringFilter, 'The user who last changed it.')
  lastModifiedBy?: StringFilter;

  @Optional(() => VersionFilter, 'One of its versions.')
  version?: VersionFilter;

  @Optional(() => StringFilter, 'Where the record is kept now.')
  currentLocation?: StringFilter;

  @Optional(() => Boolean, 'Whether it is a record that has been cut off.')
  isCutOff?: boolean;

  @Optional(() => DayFilter, 'The day the record was cut off.')
  cutoffDate?: DayFilter;

  @Optional(() => Int, "The id of the record's cutoff instruction.")
  cutoffInstructionId?: number;

  @Optional(() => [CutoffType], "The record's cutoff instruction is of one of these types.")
  cutoffTypes?: Coded<'cutoffType'>[];

  @Optional(() => DayFilter, 'The day that a record which is not cut off yet becomes eligible.')
  eligibleForCutoff?: DayFilter;

  @Optional(() => StringFilter, 'The record\'s disposition authority; `eq: ""` finds those with none.')
  dispositionAuthority?: StringFilter;

  @Optional(() => DispositionEligibilityFilter, 'The record has a calculated eligibility date.')
  dispositionEligibility?: DispositionEligibilityFilter;

  @Optional(() => StringFilter, 'An event that is assigned to the record.')
  assignedEvent?: StringFilter;

  @Optional(() => StringFilter, 'An event that has been set on the record.')
  setEvent?: StringFilter;

  @Optional(() => FinalDisposition, "How the record's retention schedule ends.")
  finalDisposition?: Coded<'finalDisposition'>;

  @Optional(() => Boolean, 'Whether it has a hold.')
  onHold?: boolean;

  @Optional(() => StringFilter, 'The reason for a hold on it.')
  holdReason?: StringFilter;

  @Optional(() => DayFilter, 'The day that a hold on it is due.')
  holdDueDate?: DayFilter;

  @Optional(() => DispositionAction, 'The record is eligible for this action today.')
  eligibleNowFor?: Coded<'dispositionAction'>;

  @Optional(() => Boolean, 'Whether it is a permanent record.')
  isPermanentRecord?: boolean;

  @Optional(() => StringFilter, 'It is, or is in, the record series with this code.')
  seriesCode?: StringFilter;

  @Optional(() => StringFilter, 'It is, or is in, a record series with this description; `eq: ""` for none.')
  seriesDescription?: StringFilter;

  @Optional(() => Boolean, 'Whether it is a vital record.')
  isVitalRecord?: boolean;

  @Optional(() => DayFilter, "The day of a vital record's next review.")
  nextReviewDate?: DayFilter;

  @Optional(() => DayFilter, "The day of a vital record's last review.")
  lastReviewDate?: DayFilter;

  @Optional(() => StringFilter, "The code of a vital record's review cycle, such as mon.")
  reviewCycle?: StringFilter;
}
