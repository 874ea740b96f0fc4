import { normalise, sayNumber, withDigits, withFractions } from '../language/numbers.ts';
import { capitalise } from '../language/phrases.ts';
import type { Fact } from './fact.ts';
import { UNITS } from './units.ts';

const NAMES = [...UNITS.keys()].sort((a, b) => b.length - a.length).join('|');
const MEASURE = new RegExp(`(?:(-?\\d*\\.?\\d+) ?(?:of )?(?:an? )?|(?<![\\w']))(${NAMES})(?:(?<=[a-z]{2})s)?\\b`, 'g');
/** What may stand round the units. Any other word makes it another question: "how many days until spring". */
const GLUE =
  /\b(how|many|much|what|is|are|there|in|into|to|a|an|the|of|and|as|convert|change|make|makes|up|equal|equals|equivalent|does|do|go|be|would|i|you|can|could|need|want|know|tell|me|please|for|per|long|far|fast|heavy|hot|cold|big|tall|degrees|weigh|from|number|conversion|between)\b/g;
const IMPERIAL_COUNTRIES = ['GB', 'IE', 'CA', 'AU', 'NZ'];

function findMeasures(text: string, country: string) {
  const words = withFractions(withDigits(normalise(text)))
    .replace(/(met|lit)re/g, '$1er')
    .replace(/° ?/g, ' degrees ')
    .replace(/ +/g, ' ')
    .replace(/\b(?:minus|negative) (?=\d)/g, '-')
    .replace(/\b(\d+)\/(\d+)\b/g, (_all, top, bottom) => String(top / bottom))
    .replace(/\b(\d) (?:foot|feet) (\d\d?)\b(?! inch)/, '$1 feet $2 inches');
  const matches = [...words.matchAll(MEASURE)];
  const isLiquid = matches.some(([, , name = '']) => UNITS.get(name)?.kind === 'volume');
  const measures = matches.flatMap(({ 1: amount, 2: name = '', index }) => {
    const liquid = isLiquid && UNITS.get(name)?.one === 'ounce' ? 'fluid ounce' : name;
    const unit = (IMPERIAL_COUNTRIES.includes(country) && UNITS.get(`imperial ${name}`)) || UNITS.get(liquid);
    const asked = /how (many|much) (degrees )?$/.test(words.slice(0, index));
    return unit ? [{ unit, amount: amount === undefined ? undefined : Number(amount), asked }] : [];
  });
  const other = words
    .replace(MEASURE, '')
    .replace(/\bof (?!an?\b)\w+/, '')
    .replace(GLUE, '')
    .trim();
  return { measures: other ? [] : measures, bareDegrees: words.match(/(-?[\d.]+) degrees (?:in|to|into) /)?.[1] };
}

/** Converts between units: "how many cups are in 2 liters", "5 feet 10 inches in centimeters". */
export function convertUnits(text: string, country: string): Fact | undefined {
  const { measures, bareDegrees } = findMeasures(text, country);
  if (bareDegrees && measures.length === 0) {
    // "70 degrees in Celsius" leaves the other scale unsaid.
    const scale = /celsius|centigrade/i.test(text) ? 'fahrenheit' : 'celsius';
    const target = normalise(text).match(/ (?:in|to|into) (?:degrees )?(celsius|centigrade|fahrenheit)$/)?.[1];
    return target ? convertUnits(`${bareDegrees} ${scale} in ${target}`, country) : undefined;
  }
  const target = measures.find(({ asked }) => asked) ?? measures.findLast(({ amount }) => amount === undefined);
  const sources = measures.filter((measure) => measure !== target).map(({ unit, amount = 1 }) => ({ unit, amount }));
  if (!target || sources.length === 0) return undefined;

  const to = target.unit;
  const stranger = sources.find(({ unit }) => unit.kind !== to.kind)?.unit;
  if (stranger) {
    const speech = `${stranger.many} measure ${stranger.kind} and ${to.many} measure ${to.kind}, so I can't turn one into the other.`;
    return { speech: capitalise(speech) };
  }
  const total = sources.reduce((sum, { unit, amount }) => sum + (amount + unit.zero) * unit.size, 0);
  const value = Number((total / to.size).toPrecision(13)) - to.zero;
  if (!Number.isFinite(value)) return undefined;
  const result = to.zero ? Number(value.toFixed(9)) : value;
  const say = (amount: number, unit: typeof to): string =>
    `${sayNumber(amount, 2)} ${amount === 1 ? unit.one : unit.many}`;
  const given = sources.map(({ unit, amount }) => say(amount, unit)).join(' ');
  return {
    speech: capitalise(`${given} is ${say(result, to)}.`),
    headline: say(result, to).replace('about ', '').replace('negative ', '-'),
    caption: given,
  };
}
