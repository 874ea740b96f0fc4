import ICAL from 'ical.js';
import { Temporal } from '../../language/local-time.ts';
import { ServiceError } from '../service.ts';
import { icalTime, type WallTime } from './zones.ts';

/** Counts the candidate dates that one calendar may try, so that no rule can hold up the reply. */
export class Effort {
  #left = 100_000;

  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left < 0) throw new ServiceError('calendar', 'huge', 'too many repeats');
  }
}

const PERIODS: Record<string, 'hours' | 'days' | 'weeks' | 'months' | 'years'> = {
  HOURLY: 'hours',
  DAILY: 'days',
  WEEKLY: 'weeks',
  MONTHLY: 'months',
  YEARLY: 'years',
};

/** Skips whole periods, so that an event that began years ago costs no more than a new one. */
function lateStart(rule: ICAL.Recur, start: WallTime, from: WallTime): WallTime {
  const unit = PERIODS[rule.freq];
  if (!unit || rule.count) return start;
  // The iterator's first date need not fit the rule, so it must fall before `from`.
  const periods = Math.floor(start.until(from, { largestUnit: unit })[unit] / rule.interval) - 2;
  const late = periods > 0 ? start.add({ [unit]: periods * rule.interval }) : start;
  const lostItsDay = (unit === 'months' || unit === 'years') && late.day !== start.day;
  return lostItsDay ? start : late;
}

/** The wall-clock times from `from` to `to` at which an RRULE repeats. The caller applies UNTIL, which needs a zone. */
export function repeats(source: string, start: WallTime, [from, to]: [WallTime, WallTime], effort: Effort): WallTime[] {
  const parts = source.toUpperCase().split(';');
  const rule = ICAL.Recur.fromString(parts.filter((part) => part && !part.startsWith('UNTIL')).join(';'));
  const [first, last] = [icalTime(from), icalTime(to)];
  effort.spend(10);
  const iterator = rule.iterator(icalTime(lateStart(rule, start, from)));

  // ical.js searches for ever when a rule never fits, such as daily on February 30th.
  const fits = iterator.check_contracting_rules.bind(iterator);
  iterator.check_contracting_rules = () => {
    effort.spend(1);
    return iterator.last.compare(last) > 0 || fits();
  };
  // It also moves a yearly February 29th to March 1st, where RFC 5545 skips it.
  const keepsDay = rule.freq === 'YEARLY' && !/BY(\w*DAY|WEEKNO)/i.test(source);

  const times: WallTime[] = [];
  for (let time = iterator.next(); time && time.compare(last) <= 0; time = iterator.next()) {
    if (time.compare(first) < 0 || (keepsDay && time.day !== start.day)) continue;
    // Placing a time in its zone costs about as much as trying ten dates.
    effort.spend(10);
    times.push(new Temporal.PlainDateTime(time.year, time.month, time.day, time.hour, time.minute, time.second));
  }
  return times;
}
