import { timestamp, type Entry, type RecordProperties } from '../model.js';
import type { LaserficheStore } from '../store.js';
import { codeOf, dateTest, type Test } from './comparisons.js';
import { among, date, number, text, yesOrNo, type Keyword } from './keyword.js';
import type { Condition } from './syntax.js';

const RETENTION_TYPES = ['E', 'T', 'N', 'S', 'I', 'R', 'L', 'NULL'];

const ofRecords = (keyword: Keyword): Keyword => among((entry) => entry.record !== undefined, keyword);

/** The keywords of `{LFRM:...}`, in lower case. */
export const RECORD_KEYWORDS: Record<string, Keyword> = {
  currentlocation: ofRecords(text(({ record }) => record?.location)),
  dispositionauthority: ofRecords(text(({ record }) => record?.dispositionAuthority)),
  permanentrecord: ofRecords(yesOrNo(({ record }) => record?.permanent === true)),

  actualcutoffdate: ofRecords(date(({ record }) => record?.cutoffDate)),
  eligibleforcutoff: ofRecords(date(({ record }) => (record?.cutoffDate ? [] : record?.cutoffEligibleDate))),
  coffcritid: number(({ record }) => record?.cutoffInstruction?.id ?? []),
  retentiontype: ofRecords((condition) => {
    const types = condition.value
      .split(',')
      .map((type) => codeOf({ ...condition, value: type.trim() }, RETENTION_TYPES));
    return ({ record }) => types.includes(record?.cutoffInstruction?.type ?? 'NULL');
  }),

  dispeligibilityaction: (condition, { options, deviations }) => {
    const tests = options('EligibilityDate').map((option) => dateTest(option, deviations));
    return dispositionTest(condition, (eligibleOn) => tests.every((test) => test(eligibleOn)));
  },
  immediatedispeligibility: (condition) => dispositionTest(condition, (eligibleOn) => eligibleOn <= timestamp()),
  finaldispaction: ofRecords((condition) => {
    const wanted = codeOf(condition, ['A', 'D', 'N']);
    return ({ record }) => (record?.dispositions?.find(({ action }) => action !== 'T')?.action ?? 'N') === wanted;
  }),

  event: text((entry) => eventsOf(entry).map(({ name }) => name)),
  setevent: text((entry) => eventsOf(entry).flatMap(({ name, set }) => (set ? name : []))),

  code: text((entry, store) => seriesAround(entry, store).map(({ code }) => code)),
  seriesdesc: text((entry, store) => seriesAround(entry, store).map(({ description }) => description)),

  vitalrecord: ofRecords(yesOrNo(({ record }) => record?.vital !== undefined)),
  nextreviewdate: ofRecords(date(({ record }) => record?.vital?.nextReview)),
  lastreviewdate: ofRecords(date(({ record }) => record?.vital?.lastReview)),
  vitalrecordreviewcycle: ofRecords(text(({ record }) => record?.vital?.cycle)),
};

function dispositionTest(condition: Condition, isInTime: Test<string>): Test<Entry> {
  const wanted = codeOf(condition, ['U', 'T', 'A', 'D']);
  return ({ record }) =>
    (record?.dispositions ?? []).some(({ action, date }) => (wanted === 'U' || action === wanted) && isInTime(date));
}

function eventsOf({ record }: Entry): NonNullable<RecordProperties['events']> {
  return record?.events ?? [];
}

function seriesAround(entry: Entry, store: LaserficheStore): NonNullable<Entry['series']>[] {
  return store.lineage(entry).flatMap(({ series }) => series ?? []);
}
