import type { Runtime } from '../../protocol/context.ts';
import type { Trigger } from '../../protocol/messages.ts';
import type { ContextRule } from '../../protocol/proactive-rules.ts';
import { localTime, minuteOf } from '../local-time.ts';
import { OPERATORS } from './compare.ts';

/** When each part of the day begins, as the robot's own utilities have it. */
const PARTS_OF_DAY = [
  ['00:00', 'NIGHT', 'MID'],
  ['02:00', 'NIGHT', 'LATE'],
  ['04:45', 'MORNING', 'EARLY'],
  ['06:45', 'MORNING', 'MID'],
  ['10:00', 'MORNING', 'LATE'],
  ['12:00', 'AFTERNOON', 'EARLY'],
  ['14:00', 'AFTERNOON', 'MID'],
  ['16:00', 'AFTERNOON', 'LATE'],
  ['18:00', 'EVENING', 'EARLY'],
  ['20:00', 'EVENING', 'MID'],
  ['21:00', 'EVENING', 'LATE'],
  ['22:00', 'NIGHT', 'EARLY'],
] as const;

/** The fields that context rules test. The two of time are missing where the robot does not say what time it is. */
export interface Situation {
  FOCUSED_PERSON: string;
  NUM_PEOPLE_PRESENT: number;
  NUM_IDENTIFIED_PEOPLE_PRESENT: number;
  PERSON_IDS: string[];
  PART_OF_DAY?: { basic: string; detail: string };
  DAY_OF_WEEK?: number;
  TRIGGER_SOURCE: string;
}

export const isKnownPerson = (id: string | null | undefined): id is string =>
  Boolean(id) && id !== 'UNKNOWN' && id !== 'NOT_TRAINED';

export function situationOf({ triggerSource, triggerData }: Trigger, runtime: Runtime): Situation {
  const present = (runtime.perception?.peoplePresent ?? []).map(({ id }) => id);
  const speaker = runtime.perception?.speaker;
  const time = localTime(runtime);
  const part = time && PARTS_OF_DAY.findLast(([start]) => minuteOf(start) <= time.minuteOfDay);
  return {
    FOCUSED_PERSON: [triggerData?.looperID, speaker].find(isKnownPerson) ?? 'UNKNOWN',
    NUM_PEOPLE_PRESENT: present.length,
    NUM_IDENTIFIED_PEOPLE_PRESENT: present.filter(isKnownPerson).length,
    PERSON_IDS: [...new Set([...present, speaker, triggerData?.looperID].filter(isKnownPerson))],
    PART_OF_DAY: part && { basic: part[1], detail: part[2] },
    DAY_OF_WEEK: time?.dayOfWeek,
    TRIGGER_SOURCE: triggerSource,
  };
}

/** Lets a rule name a whole part of the day, as `MORNING` or `{basic: 'MORNING'}`. */
function withDetail(wanted: unknown, detail: string): unknown {
  if (Array.isArray(wanted)) return wanted.map((item) => withDetail(item, detail));
  return typeof wanted === 'string' ? { basic: wanted, detail } : { detail, ...(wanted as object) };
}

export function contextRuleHolds({ field, matchRule, value }: ContextRule, situation: Situation): boolean {
  const { PART_OF_DAY } = situation;
  const wanted = field === 'PART_OF_DAY' && PART_OF_DAY ? withDetail(value, PART_OF_DAY.detail) : value;
  return situation[field] !== undefined && OPERATORS[matchRule](situation[field], wanted);
}
