import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { robotNow, Temporal } from '../../src/skills/language/local-time.ts';
import { readCalendar } from '../../src/skills/sources/calendar/events.ts';
import { WINDOWS_ZONES } from '../../src/skills/sources/calendar/windows-zones.ts';
import { readFeed } from '../../src/skills/sources/feed.ts';
import { ServiceError } from '../../src/skills/sources/service.ts';
import { BOSTON, ical, rss } from './services/outside.ts';

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
};

/** Damages a file, and expects either a result or the error that has an apology. */
async function survivesDamage(file, read) {
  const cuts = fc.array(fc.tuple(fc.nat(file.length), fc.nat(8), fc.string({ maxLength: 4 })), { maxLength: 4 });
  await fc.assert(
    fc.property(cuts, (edits) => {
      const damaged = edits.reduce(
        (text, [at, length, added]) => text.slice(0, at) + added + text.slice(at + length),
        file,
      );
      try {
        read(damaged);
      } catch (error) {
        expect(error).toBeInstanceOf(ServiceError);
      }
    }),
    { numRuns: 200 },
  );
}

describe('calendars', () => {
  function read(file, first = '2027-03-11', last = '2027-03-17', iso = BOSTON.iso) {
    const window = { now: robotNow(iso), first: Temporal.PlainDate.from(first), last: Temporal.PlainDate.from(last) };
    const events = readCalendar(Buffer.from(file), null, window);
    const lines = events.map(({ title, start, allDay }) => `${String(start).slice(5, allDay ? 10 : 16)} ${title}`);
    return [...new Set(lines)].sort();
  }
  const daily = 'UID:a|SUMMARY:A|DTSTART;TZID=America/New_York:20100104T070000|RRULE:FREQ=DAILY';

  test('failure 10: a repeat keeps its time across a change of the clocks, with no VTIMEZONE', () => {
    expect(read(ical([daily]), '2027-03-13', '2027-03-15')).toEqual([
      '03-13T07:00 A',
      '03-14T07:00 A',
      '03-15T07:00 A',
    ]);
  });

  test('applies exceptions, moves and cancellations', () => {
    const file = ical([
      'UID:a|SUMMARY:Moved|RECURRENCE-ID:20270313T120000Z|DTSTART:20270313T200000Z',
      `${daily};UNTIL=20270316T110000Z|EXDATE;TZID=America/New_York:20270311T070000,20270312T070000|EXDATE;VALUE=DATE:20270315`,
      'UID:a|SUMMARY:A|STATUS:CANCELLED|RECURRENCE-ID;TZID=America/New_York:20270314T070000|DTSTART:20270314T110000Z',
      'UID:a|SUMMARY:Brought forward|RECURRENCE-ID:20270101T120000Z|DTSTART:20270317T160000Z',
    ]);
    expect(read(file)).toEqual(['03-13T15:00 Moved', '03-16T07:00 A', '03-17T12:00 Brought forward']);
  });

  test.each([
    ['an all-day event, whose end is exclusive', 'DTSTART;VALUE=DATE:20270310|DTEND;VALUE=DATE:20270311', []],
    ['a trip that began earlier', 'DTSTART;VALUE=DATE:20270201|DTEND;VALUE=DATE:20270312', ['02-01']],
    ['a birthday', 'DTSTART;VALUE=DATE:19800312|RRULE:FREQ=YEARLY', ['03-12']],
    ['a floating time', 'DTSTART:20270312T090000', ['03-12T09:00']],
    ["a UTC time on the robot's day before", 'DTSTART:20270318T020000Z', ['03-17T21:00']],
    ['a count', 'DTSTART:20270310T090000|RRULE:FREQ=DAILY;COUNT=3', ['03-11T09:00', '03-12T09:00']],
    ['a date as UNTIL', 'DTSTART:20270301T090000|RRULE:FREQ=DAILY;UNTIL=20270311;', ['03-11T09:00']],
    ['the second Friday', 'DTSTART:20200110T090000|RRULE:FREQ=MONTHLY;BYDAY=2FR', ['03-12T09:00']],
    ['every fifth month', 'DTSTART:20170312T090000|RRULE:FREQ=MONTHLY;INTERVAL=5', ['03-12T09:00']],
    ['every third year', 'DTSTART:20170312T090000|RRULE:FREQ=YEARLY;INTERVAL=3', []],
    ['extra dates', 'DTSTART:20260101T090000|RDATE:20270312T100000,20270401T100000', ['03-12T10:00']],
    ['a rule that never fits', 'DTSTART:20260101T090000|RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30', []],
    ['an alarm with its own summary', 'BEGIN:VALARM|DURATION:P99D|END:VALARM|DTSTART:20270301T090000', []],
  ])('%s', (_name, event, starts) => {
    expect(read(ical([`UID:a|SUMMARY:A|${event}`]))).toEqual(starts.map((start) => `${start} A`));
  });

  test('skips months and years that lack the day', () => {
    const file = ical([
      'SUMMARY:A|DTSTART:20270131T090000|RRULE:FREQ=MONTHLY',
      'SUMMARY:B|DTSTART:20240229T090000|RRULE:FREQ=YEARLY',
    ]);
    expect(read(file, '2027-02-01', '2027-04-30')).toEqual(['03-31T09:00 A']);
  });

  const customZone =
    'BEGIN:VTIMEZONE|TZID:Customized Time Zone|BEGIN:STANDARD|DTSTART:16010101T030000|TZOFFSETFROM:+0200|TZOFFSETTO:+0100|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10|END:STANDARD|BEGIN:DAYLIGHT|DTSTART:16010101T020000|TZOFFSETFROM:+0100|TZOFFSETTO:+0200|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3|END:DAYLIGHT|END:VTIMEZONE|';
  test.each([
    'Europe/Berlin',
    '"W. Europe Standard Time"',
    '/mozilla.org/20070129_1/Europe/Berlin',
    '(UTC+01:00) Amsterdam\\, Berlin\\, Rome',
    'GMT+0200',
    'Customized Time Zone',
  ])('TZID=%s', (tzid) => {
    const file = ical([`SUMMARY:A|DTSTART;TZID=${tzid}:20270701T150000`], customZone);
    expect(read(file, '2027-07-01', '2027-07-01', '2027-07-01T06:00:00-04:00')).toEqual(['07-01T09:00 A']);
  });

  test('every Windows zone is a real one', () => {
    for (const zone of WINDOWS_ZONES.values()) expect(() => Temporal.Now.zonedDateTimeISO(zone), zone).not.toThrow();
  });

  test('a weekly rule fits the same days however old it is', async () => {
    const days = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];
    const monday = Temporal.PlainDate.from('2027-03-08');
    await fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 900 }),
        fc.integer({ min: 1, max: 4 }),
        fc.subarray(days, { minLength: 1 }),
        (weeksOld, interval, chosen) => {
          const start = monday.subtract({ weeks: weeksOld }).add({ days: days.indexOf(chosen[0]) });
          const file = ical([
            `SUMMARY:A|DTSTART;VALUE=DATE:${String(start).replaceAll('-', '')}|RRULE:FREQ=WEEKLY;INTERVAL=${interval};BYDAY=${chosen}`,
          ]);
          const due =
            weeksOld % interval === 0
              ? chosen.map((day) => `${String(monday.add({ days: days.indexOf(day) })).slice(5)} A`)
              : [];
          expect(read(file, '2027-03-08', '2027-03-14')).toEqual(due);
        },
      ),
    );
  });

  const cafe = ical([
    'SUMMARY;LANGUAGE=fr:Café\\, then the\\nmusée|DESCRIPTION:a line|that was never folded|DTSTART:20270312T090000',
  ]);
  test.each(Object.keys(ENCODINGS))('in %s', (name) => {
    expect(read(ENCODINGS[name](cafe.replace('then', 'th\r\n en')))).toEqual(['03-12T09:00 Café, then the musée']);
  });

  test('a line may be folded at any byte, even inside a character', async () => {
    const bytes = Buffer.from(cafe);
    const inside = fc.integer({ min: bytes.indexOf('SUMMARY') + 1, max: bytes.indexOf('\r\nDESC') });
    await fc.assert(
      fc.property(inside, fc.constantFrom('\r\n ', '\n\t'), (at, fold) => {
        expect(read(Buffer.concat([bytes.subarray(0, at), Buffer.from(fold), bytes.subarray(at)]))).toEqual(read(cafe));
      }),
    );
  });

  test('one broken event costs only itself', () => {
    expect(read(ical(['SUMMARY:A|DTSTART:20270312T990000', 'SUMMARY:B|DTSTART:20270312T090000']))).toEqual([
      '03-12T09:00 B',
    ]);
  });

  test.each(['', '<html>Sign in</html>', cafe.slice(0, -20)])('%.20j is not an empty calendar', (file) => {
    expect(() => read(file)).toThrow(/unreadable/);
  });

  test('a long history does not count against the limit on repeats', () => {
    const past = Array.from({ length: 40_000 }, (_none, index) => `UID:${index}|DTSTART:20150101T090000|DURATION:PT1H`);
    expect(read(ical([...past, 'SUMMARY:A|DTSTART:20270301T090000|DURATION:P2W']))).toEqual(['03-01T09:00 A']);
  });

  test('stops at a rule that repeats every second', () => {
    expect(() => read(ical(['SUMMARY:A|DTSTART:20270311T000000|RRULE:FREQ=SECONDLY']))).toThrow(/too many repeats/);
  });

  test('survives damage', () =>
    survivesDamage(ical([`${daily};INTERVAL=2|DURATION:PT1H|EXDATE:20270312T120000Z`]), read));
});

describe('feeds', () => {
  const headlines = (file, type = null) => readFeed(Buffer.from(file), type).stories.map(({ headline }) => headline);
  const titled = (title) => rss('News', [`<title>${title}</title>`]);

  test.each([
    ['<![CDATA[Fish &amp; <b>chips</b>&hellip;]]>', 'Fish & chips…'],
    ['It&amp;#8217;s &lt;em&gt;here&lt;/em&gt;', 'It’s here'],
    ['AT&T says 1 &lt; 2', 'AT&T says 1 < 2'],
    ['\n  Two\n  lines ', 'Two lines'],
    ['2027', '2027'],
  ])('the title %j', (title, text) => expect(headlines(titled(title))).toEqual([text]));

  test.each(Object.keys(ENCODINGS))('in %s, whatever the server claims', (name) => {
    expect(headlines(ENCODINGS[name](titled('Café opens')), 'text/xml; charset=utf-8')).toEqual(['Café opens']);
  });

  test('in a declared legacy encoding', () => {
    const file = titled('\xa3\xf3d\xbc').replace('?>', ' encoding="ISO-8859-2"?>');
    expect(headlines(Buffer.from(file, 'latin1'))).toEqual(['Łódź']);
  });

  test('an item with no title gives its first sentence', () => {
    expect(
      headlines(
        rss('News', ['<description>&lt;p&gt;Rain at last. More soon.&lt;/p&gt;</description>', '<link>x</link>']),
      ),
    ).toEqual(['Rain at last.']);
  });

  test('Atom with XHTML, and RSS 1.0', () => {
    const title = '<title type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">A <b>bold</b> plan</div></title>';
    expect(
      headlines(`<feed xmlns="http://www.w3.org/2005/Atom"><title>T</title><entry>${title}</entry></feed>`),
    ).toEqual(['A bold plan']);
    const namespaces = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/"';
    expect(
      headlines(
        `<rdf:RDF ${namespaces}><channel><title>T</title></channel><item><title>Old style</title></item></rdf:RDF>`,
      ),
    ).toEqual(['Old style']);
  });

  test("the newest day comes first, in its editor's order", () => {
    const item = ([title, date]) => `<title>${title}</title><pubDate>${date} GMT</pubDate>`;
    const items = [
      ['Pinned', '1 Jan 2027 09:00'],
      ['Lead', '11 Mar 2027 06:00'],
      ['Later', '11 Mar 2027 09:00'],
      ['Old', '1 Mar 2027 09:00'],
    ];
    expect(headlines(rss('News', items.map(item)))).toEqual(['Lead', 'Later', 'Old', 'Pinned']);
  });

  test.each(['', '<!doctype html><html><body>Oops</body></html>', '{}'])('%j is no feed', (file) => {
    expect(() => headlines(file)).toThrow(/unreadable/);
  });

  test('survives damage', () => survivesDamage(titled('<![CDATA[One &amp; two]]>'), headlines));
});
