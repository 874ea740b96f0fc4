import ICAL from 'ical.js';
import { ifValid, type Moment, Temporal } from '../../language/local-time.ts';
import { components, unescapeText } from './lines.ts';
import { WINDOWS_ZONES } from './windows-zones.ts';

export type WallTime = Temporal.PlainDateTime;

/** Turns the time on a zone's clocks into an instant. */
export type Zone = (wall: WallTime) => Temporal.Instant;

export const namedZone =
  (id: string): Zone =>
  (wall) =>
    wall.toZonedDateTime(id).toInstant();

const known = (id: string | undefined): string | undefined =>
  id ? ifValid(() => new Temporal.ZonedDateTime(0n, id).timeZoneId) : undefined;

/** Knows "Europe/Paris", "/mozilla.org/20070129_1/Europe/Paris", "Romance Standard Time" and "Eastern Time (US & Canada)". */
function ianaName(tzid: string): string | undefined {
  const windows = tzid.toLowerCase().replace(/^\((utc|gmt)[^)]*\) | \(us .*| (standard |daylight )?time\b/g, '');
  const steps = tzid.split('/');
  // A bare "GMT" is UTC, but "GMT Standard Time" is London.
  return (
    known(tzid) ?? WINDOWS_ZONES.get(windows) ?? known(steps.slice(-2).join('/')) ?? known(steps.slice(-3).join('/'))
  );
}

/** "(UTC+01:00) Amsterdam, Berlin, Rome" names cities that keep its rules. Failing those, the offset must do. */
function displayName(tzid: string): string | undefined {
  const [, hours, minutes = '00', cities = ''] = tzid.match(/^\(?(?:UTC|GMT)(?:([+-]\d\d)[:.]?(\d\d)?)?\)?(.*)/i) ?? [];
  const zones = [...WINDOWS_ZONES.values()];
  const byCity = cities
    .split(',')
    .map((city) => zones.find((zone) => zone.endsWith(`/${city.trim().replaceAll(' ', '_')}`)));
  return byCity.find(Boolean) ?? known(hours && `${hours}:${minutes}`);
}

export const icalTime = ({ year, month, day, hour, minute, second }: WallTime): ICAL.Time =>
  ICAL.Time.fromData({ year, month, day, hour, minute, second });

const MAX_DEFINITION_CHARS = 20_000;

function definedZone(definition: string): Zone | undefined {
  // ical.js expands a zone's rules without bound, and real ones change the clocks yearly.
  const rules = definition.match(/^RRULE.*/gim) ?? [];
  const isPlain = (rule: string): boolean =>
    /FREQ=YEARLY/i.test(rule) && /BYMONTH=\d+(;|$)/i.test(rule) && !/BY(HOUR|MINUTE|SECOND|DAY)=[^;]*,/i.test(rule);
  if (definition.length > MAX_DEFINITION_CHARS || rules.length > 20 || !rules.every(isPlain)) return undefined;
  try {
    const zone = new ICAL.Timezone(ICAL.Component.fromString(definition));
    return (wall) =>
      wall
        .toZonedDateTime('UTC')
        .toInstant()
        .subtract({ seconds: zone.utcOffset(icalTime(wall)) });
  } catch {
    return undefined;
  }
}

const nameIn = (text: string, property: string): string =>
  unescapeText(text.match(new RegExp(`^${property}[^:\\r\\n]*:(.{0,200})`, 'im'))?.[1] ?? '').trim();

/**
 * The robot reports only its present offset, which goes wrong across a change of the clocks. A zone of the calendar's
 * that has the same offset now is taken to be the household's.
 */
export function householdZone(text: string, now: Moment): string {
  if (!/^[+-]/.test(now.timeZoneId)) return now.timeZoneId;
  const used = new Set([...text.matchAll(/;TZID="?([^:;"\r\n]{1,100})/gi)].map(([, tzid = '']) => tzid));
  const candidates = [nameIn(text, 'X-WR-TIMEZONE'), ...used].slice(0, 20).map(ianaName);
  return candidates.find((id) => id && now.withTimeZone(id).offset === now.offset) ?? now.timeZoneId;
}

/** Finds each TZID's zone: by name, then by the file's own VTIMEZONE. Undefined if it is unknown. */
export function zoneFinder(text: string): (tzid: string) => Zone | undefined {
  const definitions = new Map([...components(text, 'VTIMEZONE')].map((block) => [nameIn(block, 'TZID'), block]));
  const found = new Map<string, Zone | undefined>();
  const named = (id: string | undefined): Zone | undefined => (id ? namedZone(id) : undefined);
  return (tzid) => {
    if (!found.has(tzid)) {
      const definition = definitions.get(tzid);
      found.set(
        tzid,
        named(ianaName(tzid)) ?? (definition ? definedZone(definition) : undefined) ?? named(displayName(tzid)),
      );
    }
    return found.get(tzid);
  };
}
