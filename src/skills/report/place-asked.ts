import { dateWords, findDays, findHours } from '../language/when.ts';
import { findPlace, findWellKnownPlace, type Place } from '../sources/places.ts';
import { ServiceError } from '../sources/service.ts';
import { type Request, robotPlace } from './section.ts';

const ASIDES = / (right now|now|currently|please|like|in (degrees )?(celsius|fahrenheit)|(on|for|at)$)\b/g;
const NOT_A_PLACE =
  /^((my|our|this|your|a|an)\b|(the )?(area|city|town|forecast|weather|future|house|day)$|(here|home|outside|work|celsius|centigrade|fahrenheit|degrees|general|store|morning|afternoon|evening)\b|the$|.*\b(hour|day|week|month)s?$)/;
const MAX_NAME_WORDS = 4;
/** What comes before "weather" and is no part of a name, though some of it is on the map: Nice, Normal, Spring. */
const NOT_A_NAME = new Set(
  `a about an and any are be been check did do does find for get give had has have how in is it its jibo know me my of on
  open or our please see show some tell that the there this to us was were what whats will with your
  area city home house kind local outdoor outside sort status town type
  afternoon current daily day days evening future hourly latest morning next night present today todays tomorrow
  tomorrows tonight tonights upcoming week weekend weekly
  autumn average awful bad beach beautiful best cold complete cool dry expected extended fair fall fine full good great
  high highest hot lovely low lowest nice normal predicted rain rainy record severe snow snowy spring stormy summer sunny
  warm wet wind winter`.split(/\s+/),
);

/** The name as it was said, and its place if the map has one. */
interface PlaceAsked {
  name: string;
  place?: Place;
}

function undated(text: string, { now, country }: Request): string {
  const days = findDays(text, { today: now.toPlainDate(), country });
  const rest = typeof days === 'object' ? days.rest : text;
  return (findHours(rest)?.rest ?? rest).replace(ASIDES, '');
}

/** The parser's place, or else whatever follows "in", without any date or time that trails it. */
function nameAfter(request: Request, words: string): string | undefined {
  let name =
    request.entities.place ?? undated(words, request).match(/\bin (?!the\b)((?:(?!in )\p{L}+\b ?){1,4})$/u)?.[1];
  const whole = dateWords(name ?? '');
  const start = undated(whole, request);
  if (start && start !== whole && whole.startsWith(start)) name = start;
  return name && !NOT_A_PLACE.test(name.toLowerCase()) ? name : undefined;
}

/** What may be a name in "the Denver weather" or "London's forecast". */
function nameBefore(text: string): string | undefined {
  const words = dateWords(text.replace(/['’]s\b/gi, ''));
  const before = words.match(/^(.*?) (?:weather|forecast|temperature)\b/)?.[1]?.split(' ') ?? [];
  const isOther = (word: string): boolean =>
    NOT_A_NAME.has(word) || !/^\p{L}+$/u.test(word) || /^(mon|tues|wednes|thurs|fri|satur|sun)days?$/.test(word);
  const end = before.findLastIndex((word) => !isOther(word)) + 1;
  const run = before.slice(0, end);
  const name = run.slice(run.findLastIndex(isOther) + 1);
  // A name stands next to the noun, or one word away: "Denver weekend weather".
  return name.length > 0 && name.length <= MAX_NAME_WORDS && before.length - end <= 1 ? name.join(' ') : undefined;
}

/** Undefined if the request is about home. */
export async function placeAsked(request: Request, words: string): Promise<PlaceAsked | undefined> {
  const { turn } = request;
  const name = nameAfter(request, words);
  if (name) return { name, place: await findPlace(name, robotPlace(turn), turn) };
  const guess = nameBefore(request.text);
  if (!guess) return undefined;
  try {
    const place = await findWellKnownPlace(guess, robotPlace(turn), turn);
    return place && { name: guess, place };
  } catch (error) {
    // The word may be no name at all, and the weather at home needs no map.
    if (error instanceof ServiceError) return undefined;
    throw error;
  }
}
