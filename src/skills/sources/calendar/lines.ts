import { decodeText } from '../decode.ts';

// A library parser stops at the first bad line and builds every event of every year. Published calendars are long and
// often a little broken, so only the few properties that are spoken are picked out here.

const [TAB, LF, CR, SPACE] = [9, 10, 13, 32];

/** Lines are folded by bytes, even in the middle of a character, so they are joined before they are decoded. */
function unfoldBytes(bytes: Uint8Array): Uint8Array {
  const joined = new Uint8Array(bytes.length);
  let length = 0;
  let from = 0;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) {
    if (bytes[at + 1] !== SPACE && bytes[at + 1] !== TAB) continue;
    const piece = bytes.subarray(from, bytes[at - 1] === CR ? at - 1 : at);
    joined.set(piece, length);
    length += piece.length;
    from = at + 2;
  }
  joined.set(bytes.subarray(from), length);
  return joined.subarray(0, length + bytes.length - from);
}

/** The text of an iCalendar file, with each property on one line. */
export function unfold(bytes: Uint8Array, contentType: string | null): string {
  // Only UTF-16 has zero bytes this early, and its folds are two bytes wide.
  const isWide = bytes.subarray(0, 8).includes(0);
  return decodeText(isWide ? bytes : unfoldBytes(bytes), contentType).replace(/[\r\n]+[ \t]/g, '');
}

/** The text of each component with this name. */
export function* components(text: string, name: string): Generator<string> {
  let start: number | undefined;
  for (const edge of text.matchAll(new RegExp(`^(?:(BEGIN)|END):${name}\\b`, 'gim'))) {
    if (!edge[1] && start !== undefined) yield text.slice(start, edge.index + edge[0].length);
    start = edge[1] ? edge.index : undefined;
  }
}

export interface Property {
  parameters: string;
  value: string;
}

const PROPERTY =
  /^(?:BEGIN:VALARM(?:[\r\n]+(?!END:).*)*|(UID|SUMMARY|STATUS|CLASS|DTSTART|DTEND|DURATION|RRULE|RDATE|EXDATE|RECURRENCE-ID)([;:].{0,20000}))/gim;
const HOLDS_TIMES = /^(DT|RDATE|EXDATE|RECURRENCE)/;

/** An event's own properties by name, leaving out those of its alarms. */
export function propertiesOf(event: string): Map<string, Property[]> {
  const properties = new Map<string, Property[]>();
  for (const [, rawName, rest] of event.matchAll(PROPERTY)) {
    if (!rawName || !rest) continue;
    const name = rawName.toUpperCase();
    // Outlook leaves the colon in "TZID=(UTC-05:00) Eastern Time" unquoted, and a time has none of its own.
    const colon = HOLDS_TIMES.test(name) ? rest.lastIndexOf(':') : (rest.match(/^(?:"[^"]*"|[^:"])*/)?.[0].length ?? 0);
    const list = properties.get(name) ?? [];
    list.push({ parameters: rest.slice(0, colon), value: rest.slice(colon + 1).trim() });
    properties.set(name, list);
  }
  return properties;
}

export const unescapeText = (value: string): string =>
  value.replace(/\\(.)/g, (_all, sign) => (/n/i.test(sign) ? ' ' : sign));
