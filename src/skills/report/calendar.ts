import { esml } from '../kit/index.ts';
import { type Day, daysBetween, type Moment, sayDay, sayTime } from '../language/local-time.ts';
import { capitalise, countMentions, keywords, sayCount, sentence } from '../language/phrases.ts';
import { dateWords, findHours, type Hours } from '../language/when.ts';
import { type CalendarEvent, fetchCalendar } from '../sources/calendar/events.ts';
import { daysAsked, fromEach, type Line, type Request, type Section, WHERE_TO_SET } from './section.ts';

const MAX_CALENDARS = 4;
const MAX_EVENTS_READ = 8;
const LOOK_AHEAD_DAYS = { next: 31, search: 366 };
const CALENDAR_WORDS = new Set(
  'calendar schedule agenda diary event events appointment appointments meeting meetings thing something next upcoming scheduled planned set already having else free busy'.split(
    ' ',
  ),
);

/** Which events were asked for. */
interface Query {
  first: Day;
  last: Day;
  /** "tomorrow", "this week". */
  label: string;
  hours?: Hours;
  /** The title must have at least half of these words. */
  wanted: string[];
  onlyNext: boolean;
}

function queryOf(request: Request): Query | undefined {
  const { text, now, country } = request;
  const words = dateWords(text);
  const today = now.toPlainDate();
  const context = { today, country, past: /\b(was|did)\b/.test(words) && !/\bdid i (put|add|schedule)/.test(words) };
  const days = daysAsked(request, words, context);
  if (days === 'impossible') return undefined;
  const hours = findHours(days?.rest ?? words);
  const rest = hours?.rest ?? days?.rest ?? words;
  const sought = rest.match(
    /\b(?:(?:search|check) .*\bfor|called|named|titled|(?:when|what time|what day) is) (.+)|^is (.+) (?:on|in) (?:my|the|our) calendar/,
  );
  const wanted = keywords(sought?.[1] ?? sought?.[2] ?? '').filter((word) => !CALENDAR_WORDS.has(word));
  const onlyNext = /\b(next|1th)\b/.test(rest) && !/\b(events|meetings|appointments)\b/.test(rest);
  const common = { hours: hours?.part ? hours : undefined, wanted, onlyNext };
  if (days) return { ...common, first: days.first, last: days.last, label: days.label ?? sayDay(days.first, today) };
  if (wanted.length > 0)
    return { ...common, first: today, last: today.add({ days: LOOK_AHEAD_DAYS.search }), label: 'in the next year' };
  if (/\b(next|upcoming|coming up)\b/.test(rest))
    return { ...common, first: today, last: today.add({ days: LOOK_AHEAD_DAYS.next }), label: 'in the next month' };
  return { ...common, first: today, last: today, label: 'today' };
}

function fits({ title, start, end, allDay }: CalendarEvent, { wanted, hours }: Query): boolean {
  if (countMentions(wanted, title) * 2 < wanted.length) return false;
  if (!hours || allDay) return true;
  const endHour = start.hour + start.minute / 60 + (end.epochMilliseconds - start.epochMilliseconds) / 3_600_000;
  return (
    start.hour < (hours.from >= 17 ? 24 : hours.to) &&
    (hours.from < 12 || start.hour >= hours.from || endHour > hours.from)
  );
}

function eventLine(event: CalendarEvent, { first, last }: Query, today: Day): Line {
  const { title, start, end, allDay } = event;
  const hasBegun = daysBetween(first, start.toPlainDate()) < 0;
  const day = hasBegun ? first : start.toPlainDate();
  const endsThatDay = end.toPlainDate().equals(day);
  const time =
    allDay || (hasBegun && !endsThatDay) ? 'all day' : hasBegun ? `until ${sayTime(end)}` : `at ${sayTime(start)}`;
  const when = capitalise(first.equals(last) ? time : `${sayDay(day, today)}, ${time}`);
  return { speech: esml`${when}, ${sentence(title)} <break size='0.3'/>`, card: { title: when, text: title } };
}

function describe(all: CalendarEvent[], query: Query, now: Moment): Line[] {
  const today = now.toPlainDate();
  const { hours, wanted, onlyNext } = query;
  const label = hours ? `${query.label} in the ${hours.part === 'night' ? 'evening' : hours.part}` : query.label;
  const unique = new Map(all.map((event) => [`${event.start.epochMilliseconds} ${event.title}`, event]));
  const events = [...unique.values()]
    .filter((event) => fits(event, query))
    .sort((a, b) => a.start.epochMilliseconds - b.start.epochMilliseconds);
  const isPast = daysBetween(today, query.last) < 0;
  const left = events.filter(({ end }) => isPast || end.epochMilliseconds >= now.epochMilliseconds);
  const upcoming = left.find(({ start }) => start.epochMilliseconds >= now.epochMilliseconds) ?? left[0];

  if (!upcoming) {
    const what =
      wanted.length > 0 ? `nothing about ${wanted.join(' ')}` : events.length > 0 ? 'nothing else' : 'nothing';
    return [
      {
        speech: esml`<anim cat='happy' nonBlocking='true'/> There's ${what} on your calendar ${label}.`,
        card: { title: 'Calendar', text: 'All clear' },
      },
    ];
  }
  if (onlyNext) return [{ speech: "Here's what's next." }, eventLine(upcoming, query, today)];
  const count = sayCount(left.length, left.length < events.length ? 'more event' : 'event');
  const unread = left.length - MAX_EVENTS_READ;
  return [
    {
      speech: esml`<anim cat='glances' nonBlocking='true'/> ${wanted.length > 0 ? 'I found' : isPast ? 'You had' : 'You have'} ${count} ${label}.`,
    },
    ...left.slice(0, MAX_EVENTS_READ).map((event) => eventLine(event, query, today)),
    ...(unread > 0 ? [{ speech: `And ${unread} more after that.` }] : []),
  ];
}

export const calendar: Section = async (request) => {
  const { turn, now, owner, entities } = request;
  const addresses = turn.settings.calendarUrl?.split(/,?\s+(?=\w+:\/\/)/).filter(Boolean) ?? [];
  if (addresses.length === 0)
    return { lacks: `I don't have your calendar yet. You can add its private iCal address ${WHERE_TO_SET}.` };
  if (entities.action)
    return [{ speech: "I can read your calendar, but I can't change it. Your calendar app can do that." }];
  const query = queryOf(request);
  if (!query) return [{ speech: "Hmm, I can't find that date on the calendar." }];

  const window = { now, first: query.first, last: query.last };
  const values = await fromEach(
    addresses.slice(0, MAX_CALENDARS).map((address) => fetchCalendar(address, window, owner, turn)),
  );
  const missed = addresses.length - values.length;
  const caveat = missed > 0 ? [{ speech: `I couldn't read ${missed} of your calendars, so there may be more.` }] : [];
  return [...describe(values.flat(), query, now), ...caveat];
};
