import type { Reader, Reading } from '../rule/program.ts';
import type { Token } from '../text/normalise.ts';
import { SMALL_NUMBERS, TENS } from '../text/spellings.ts';

type Tokens = readonly Token[];

interface Amount {
  value: number;
  end: number;
}

const SCALES: [string, number][] = [
  ['billion', 1e9],
  ['million', 1e6],
  ['thousand', 1000],
  ['hundred', 100],
];
const MAX_DIGITS = 24;

const wordAt = (tokens: Tokens, at: number): string => tokens[at]?.word ?? '';
const isWrittenInDigits = (token: Token | undefined): boolean => /^\d/.test(token?.said ?? '');

function digitAt(tokens: Tokens, at: number): number | undefined {
  const word = wordAt(tokens, at);
  const digit = word === 'oh' || word === 'o' ? 0 : SMALL_NUMBERS.indexOf(word);
  return digit >= 0 && digit < 10 ? digit : undefined;
}

function belowHundred(tokens: Tokens, at: number): Amount | undefined {
  const word = wordAt(tokens, at);
  if (/^(\d{1,15}(\.\d+)?|\.\d+)$/.test(word)) return { value: Number(word), end: at + 1 };
  // "05" is one number.
  if (/^0\d$/.test(tokens[at]?.said ?? '')) return { value: Number(tokens[at]?.said), end: at + 2 };
  if (SMALL_NUMBERS.includes(word)) return { value: SMALL_NUMBERS.indexOf(word), end: at + 1 };
  if (!TENS.includes(word)) return undefined;
  const tens = (TENS.indexOf(word) + 2) * 10;
  // "20 5" is two numbers.
  const units = isWrittenInDigits(tokens[at + 1]) ? undefined : digitAt(tokens, at + 1);
  return units ? { value: tens + units, end: at + 2 } : { value: tens, end: at + 1 };
}

/** The longest whole number that uses no scale word above `SCALES[level]`. */
function whole(tokens: Tokens, at: number, level: number): Amount | undefined {
  const [name, size] = SCALES[level] ?? [];
  if (size === undefined) return belowHundred(tokens, at);
  const isBare = wordAt(tokens, at) === name;
  const isOne = isBare || (wordAt(tokens, at) === 'a' && wordAt(tokens, at + 1) === name);
  const count = isOne ? { value: 1, end: isBare ? at : at + 1 } : whole(tokens, at, level + 1);
  if (!count || wordAt(tokens, count.end) !== name) return count;
  const end = count.end + 1;
  const rest = whole(tokens, wordAt(tokens, end) === 'and' ? end + 1 : end, level + 1);
  const value = count.value * size;
  return rest && rest.value < size ? { value: value + rest.value, end: rest.end } : { value, end };
}

function digitsFrom(tokens: Tokens, start: number): string {
  let digits = '';
  while (digits.length < MAX_DIGITS && digitAt(tokens, start + digits.length) !== undefined) {
    digits += digitAt(tokens, start + digits.length);
  }
  return digits;
}

const goesOn = (tokens: Tokens): Reading => ({ end: tokens.length + 1, fields: {} });

/** `$factory:number`: a number of zero or more, in digits or words, as `_value`. */
export const readNumber: Reader = (tokens, start) => {
  // Half of "25" or of "7:30" is not a number.
  if (tokens[start]?.said === '' || tokens[start]?.said.includes(':')) return [];
  let amount = wordAt(tokens, start) === 'point' ? { value: 0, end: start } : whole(tokens, start, 0);
  if (!amount) return [];
  const decimals = wordAt(tokens, amount.end) === 'point' ? digitsFrom(tokens, amount.end + 1) : '';
  if (decimals) amount = { value: Number(`${amount.value}.${decimals}`), end: amount.end + 1 + decimals.length };
  const readings: Reading[] = amount.end > start ? [{ end: amount.end, fields: { _value: amount.value } }] : [];
  const rest = tokens.length - amount.end;
  const last = wordAt(tokens, tokens.length - 1);
  const isRound = amount.value >= 20 && amount.value % 10 === 0;
  const isOpen = rest === 0 ? isRound : rest === 1 && (last === 'point' || (last === 'and' && amount.value >= 100));
  return isOpen ? [...readings, goesOn(tokens)] : readings;
};

/** `$factory:digits`: a string of digits, said singly or in groups, as `_nl`. */
export const readDigits: Reader = (tokens, start) => {
  const readings: Reading[] = [];
  let digits = '';
  for (let at = start; digits.length < MAX_DIGITS; ) {
    if (at === tokens.length) return [...readings, goesOn(tokens)];
    const word = wordAt(tokens, at);
    const group = digitAt(tokens, at) === 0 ? { value: 0, end: at + 1 } : belowHundred(tokens, at);
    if (!group || word.includes('.')) break;
    digits += /^\d/.test(word) ? word : group.value;
    at = group.end;
    readings.push({ end: at, fields: { _nl: digits } });
  }
  return readings;
};

/** `$factory:clock_digits`: a time written as one word without a colon, such as 743, 1830 or 7.30. */
export const readClockDigits: Reader = (tokens, start) => {
  const [, hour, minute] = /^([01]?\d|2[0-3])\.?([0-5]\d)$/.exec(wordAt(tokens, start)) ?? [];
  return hour ? [{ end: start + 1, fields: { _hour: Number(hour), _minute: Number(minute) } }] : [];
};

/** `$factory:fraction`: a proper fraction written with a slash, as `_value`. */
export const readFraction: Reader = (tokens, start) => {
  const [, top, bottom] = /^(\d\d?)\/(\d\d?)$/.exec(wordAt(tokens, start)) ?? [];
  return Number(top) < Number(bottom) ? [{ end: start + 1, fields: { _value: Number(top) / Number(bottom) } }] : [];
};
