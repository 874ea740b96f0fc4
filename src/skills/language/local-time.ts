import { Temporal } from 'temporal-polyfill/full';

export { Temporal };
export type Day = Temporal.PlainDate;
export type Moment = Temporal.ZonedDateTime;

export const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

/** Undefined where Temporal finds no such date or zone. */
export function ifValid<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * The robot's own date and time, from `runtime.location.iso`. It gives an offset but no zone, so `timeZone` is used
 * where it agrees with that offset, or where the robot sent no time at all.
 */
export function robotNow(iso: string | undefined, timeZone?: string): Moment {
  const instant = ifValid(() => Temporal.Instant.from(iso ?? ''));
  const zoned = timeZone ? ifValid(() => (instant ?? Temporal.Now.instant()).toZonedDateTimeISO(timeZone)) : undefined;
  if (instant && iso) {
    const own = instant.toZonedDateTimeISO(iso);
    return zoned && (zoned.offset === own.offset || /z$/i.test(iso)) ? zoned : own;
  }
  const zone = zoned?.timeZoneId ?? 'UTC';
  return (
    ifValid(() => Temporal.PlainDateTime.from(iso ?? '').toZonedDateTime(zone)) ?? Temporal.Now.zonedDateTimeISO(zone)
  );
}

export const daysBetween = (from: Day, to: Day): number => from.until(to).days;

export const weekdayOf = (day: Day): string => WEEKDAYS[day.dayOfWeek - 1] ?? '';

function ordinal(count: number): string {
  const isTeen = count >= 11 && count <= 13;
  return `${count}${(!isTeen && ['', 'st', 'nd', 'rd'][count % 10]) || 'th'}`;
}

/** "Friday, March 5th", with the year if it is not this one. */
export function sayDate(day: Day, today: Day): string {
  return `${weekdayOf(day)}, ${MONTHS[day.month - 1]} ${ordinal(day.day)}${day.year === today.year ? '' : `, ${day.year}`}`;
}

/** "today", "tomorrow", "on Friday" or "on Friday, March 5th". */
export function sayDay(day: Day, today: Day): string {
  const ahead = daysBetween(today, day);
  const near = ['yesterday', 'today', 'tomorrow'][ahead + 1];
  return near ?? `on ${ahead > 0 && ahead < 7 ? weekdayOf(day) : sayDate(day, today)}`;
}

/** "9 AM", "2:30 PM", "noon". */
export function sayTime({ hour, minute }: { hour: number; minute: number }): string {
  if (minute === 0 && hour % 12 === 0) return hour === 0 ? 'midnight' : 'noon';
  return `${hour % 12 || 12}${minute ? `:${String(minute).padStart(2, '0')}` : ''} ${hour < 12 ? 'AM' : 'PM'}`;
}
