import { type Day, type Moment, Temporal } from '../../language/local-time.ts';
import { shorten } from '../../language/phrases.ts';
import { type Caller, callService, ServiceError } from '../service.ts';
import { components, type Property, propertiesOf, unescapeText, unfold } from './lines.ts';
import { Effort, repeats } from './repeats.ts';
import { householdZone, namedZone, type WallTime, type Zone, zoneFinder } from './zones.ts';

/** One occurrence, in the household's time. The end is exclusive. */
export interface CalendarEvent {
  title: string;
  start: Moment;
  end: Moment;
  allDay: boolean;
}

interface Window {
  now: Moment;
  first: Day;
  last: Day;
}

const MAX_CALENDAR_BYTES = 10 * 1_048_576;
/** No two zones differ by more. */
const ZONE_SLACK = { hours: 26 };

/** A year's difference between two YYYYMMDD numbers. */
const YEAR_IN_DIGITS = 10_000;

type Properties = Map<string, Property[]>;

interface Time {
  wall: WallTime;
  zone: Zone;
  isDate: boolean;
}

interface Reader {
  times(property: Property | undefined, floating?: Zone): Time[];
  homeZone: string;
  /** The window's ends on the household's clocks. */
  span: [WallTime, WallTime];
  effort: Effort;
}

const textOf = (event: Properties, name: string): string => event.get(name)?.[0]?.value ?? '';
const instantOf = ({ wall, zone }: Time): Temporal.Instant => zone(wall);

function timeReader(text: string, home: Zone, effort: Effort): Reader['times'] {
  const findZone = zoneFinder(text);
  return (property, floating = home) => {
    const [, quoted, bare] = property?.parameters.match(/;TZID=(?:"([^"]*)"|([^;]*))/i) ?? [];
    const tzid = unescapeText(quoted ?? bare ?? '');
    const values = [...(property?.value.matchAll(/(?:^|,)\s*(\d{8})(T\d{4}(?:\d\d)?)?(Z)?/gi) ?? [])];
    effort.spend(values.length * 3);
    return values.map(([, date, time = '', utc]) => ({
      wall: Temporal.PlainDateTime.from(`${date}${time}`),
      zone: !time ? home : utc ? namedZone('UTC') : (tzid && findZone(tzid)) || floating,
      isDate: !time,
    }));
  };
}

function lengthOf(event: Properties, start: Time, reader: Reader): Temporal.Duration {
  const [end] = reader.times(event.get('DTEND')?.[0], start.zone);
  const duration = textOf(event, 'DURATION');
  let length = Temporal.Duration.from(/^\+?P\w+$/i.test(duration) ? duration : 'PT0S');
  if (end) length = start.isDate ? start.wall.until(end.wall) : instantOf(start).until(instantOf(end));
  if (length.sign > 0) return length;
  return Temporal.Duration.from({ days: start.isDate ? 1 : 0 });
}

function startsOf(event: Properties, start: Time, length: Temporal.Duration, reader: Reader): Time[] {
  const starts = [start, ...(event.get('RDATE') ?? []).flatMap((property) => reader.times(property, start.zone))];
  const from = reader.span[0].subtract(length).subtract(ZONE_SLACK);
  for (const { value: rule } of event.get('RRULE') ?? []) {
    const [until] = reader.times({ parameters: '', value: rule.match(/UNTIL=(\w+)/i)?.[1] ?? '' }, start.zone);
    if (until && Temporal.PlainDateTime.compare(until.wall.add(ZONE_SLACK), from) < 0) continue;
    const isInTime = (wall: WallTime): boolean => {
      if (!until) return true;
      if (until.isDate || start.isDate) return Temporal.PlainDate.compare(wall, until.wall) <= 0;
      return Temporal.Instant.compare(start.zone(wall), instantOf(until)) <= 0;
    };
    const walls = repeats(rule, start.wall, [from, reader.span[1].add(ZONE_SLACK)], reader.effort);
    starts.push(...walls.filter(isInTime).map((wall) => ({ ...start, wall })));
  }
  return starts.filter(({ wall }) => Temporal.PlainDateTime.compare(wall, from) >= 0);
}

/** An exception names an occurrence by its instant, or by its date alone. */
const keyOf = (time: Time, byDate: boolean): string =>
  String(byDate ? time.wall.toPlainDate() : instantOf(time).epochMilliseconds);

/** `replaced` are the RECURRENCE-IDs of the events that stand in for some of this one's occurrences. */
function occurrences(event: Properties, replaced: Property[], reader: Reader): CalendarEvent[] {
  const [start] = reader.times(event.get('DTSTART')?.[0]);
  if (!start || /^CANCELL?ED$/i.test(textOf(event, 'STATUS'))) return [];
  const length = lengthOf(event, start, reader);
  const starts = startsOf(event, start, length, reader);
  if (starts.length === 0) return [];
  const exceptions = [...(event.get('EXDATE') ?? []), ...replaced].flatMap((property) =>
    reader.times(property, start.zone),
  );
  const skipped = new Set(exceptions.map((time) => keyOf(time, time.isDate || start.isDate)));
  const isPrivate = /^(PRIVATE|CONFIDENTIAL)$/i.test(textOf(event, 'CLASS'));
  const title = isPrivate
    ? 'a private event'
    : shorten(unescapeText(textOf(event, 'SUMMARY')).trim(), 120) || 'an untitled event';

  return starts
    .filter((time) => !skipped.has(keyOf(time, true)) && !skipped.has(keyOf(time, false)))
    .map((time) => {
      const local = instantOf(time).toZonedDateTimeISO(reader.homeZone);
      return { title, start: local, end: local.add(length), allDay: start.isDate };
    });
}

/** Judged on the digits alone, since most of a calendar is long past. */
function mayFallIn(event: Properties, firstDigits: string, lastDigits: string): boolean {
  if (event.has('RDATE')) return true;
  const start = textOf(event, 'DTSTART');
  const mayLast = event.has('DURATION') && Number.parseInt(start, 10) >= Number(firstDigits) - YEAR_IN_DIGITS;
  return (
    start <= lastDigits &&
    (event.has('RRULE') || mayLast || start >= firstDigits || textOf(event, 'DTEND') >= firstDigits)
  );
}

/** The events of an iCalendar file that touch the window's days, in no order. An unreadable event is left out. */
export function readCalendar(
  bytes: Uint8Array,
  contentType: string | null,
  { now, first, last }: Window,
): CalendarEvent[] {
  const text = unfold(bytes, contentType);
  // A file that was cut short would pass for a free day.
  if (!/^BEGIN:VCALENDAR/im.test(text) || !/^END:VCALENDAR/im.test(text))
    throw new ServiceError('calendar', 'unreadable');
  const homeZone = householdZone(text, now);
  const span: Reader['span'] = [first.toPlainDateTime(), last.add({ days: 1 }).toPlainDateTime()];
  const effort = new Effort();
  const reader = { times: timeReader(text, namedZone(homeZone), effort), homeZone, span, effort };
  const digits = (day: Day, days: number): string => day.add({ days }).toString().replaceAll('-', '');
  const [firstDigits, lastDigits] = [digits(first, -2), digits(last, 3)];

  const events: Properties[] = [];
  const replaced = new Map<string, Property[]>();
  for (const block of components(text, 'VEVENT')) {
    const event = propertiesOf(block);
    const [id] = event.get('RECURRENCE-ID') ?? [];
    const uid = textOf(event, 'UID');
    if (id && !replaced.has(uid)) replaced.set(uid, []);
    if (id) replaced.get(uid)?.push(id);
    if (mayFallIn(event, firstDigits, lastDigits)) events.push(event);
  }

  const [fromMs, toMs] = span.map((wall) => wall.toZonedDateTime(homeZone).epochMilliseconds) as [number, number];
  return events
    .flatMap((event) => {
      try {
        return occurrences(event, (!event.has('RECURRENCE-ID') && replaced.get(textOf(event, 'UID'))) || [], reader);
      } catch (error) {
        if (error instanceof ServiceError) throw error;
        return [];
      }
    })
    .filter(
      ({ start, end }) =>
        start.epochMilliseconds < toMs && (end.epochMilliseconds > fromMs || start.epochMilliseconds >= fromMs),
    );
}

/** A calendar is private and changes often, so it is never cached. */
export async function fetchCalendar(
  address: string,
  window: Window,
  owner: string,
  caller: Caller,
): Promise<CalendarEvent[]> {
  const url = address.replace(/^webcals?:/i, 'https:');
  const call = {
    service: 'calendar',
    url,
    owner,
    maxBytes: MAX_CALENDAR_BYTES,
    headers: { accept: 'text/calendar, */*;q=0.5' },
  };
  const { bytes, headers } = await callService(call, caller);
  return readCalendar(bytes, headers.get('content-type'), window);
}
