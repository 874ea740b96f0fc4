import { normalise } from '../language/numbers.ts';
import { capitalise, sayCount } from '../language/phrases.ts';
import type { Fact } from './fact.ts';

/** The longest word in the big dictionaries has 45. */
const MAX_LETTERS = 60;

const WORD = '(?:out )?(?:for me )?(?:the (?:word|name) )?(.+?)(?: (?:for me|please|correctly|out|right))*';
const SPELL = new RegExp(`(?:\\bspell|\\bspelling (?:of|for)) ${WORD}$|^how is ${WORD} (?:spelled|spelt)$`);
const COUNT = new RegExp(`\\bhow many (letters|[a-z])(?:'?s)? (?:are )?(?:there )?in ${WORD}$`);

const lettersOf = (word: string): string[] =>
  word
    .normalize('NFKD')
    .toUpperCase()
    .match(/[A-Z\d]/g) ?? [];

/** Spells a word, or counts its letters. */
export function spell(text: string): Fact | undefined {
  const words = normalise(text);
  const [, counted, within] = words.match(COUNT) ?? [];
  if (counted && within && !within.includes(' ')) {
    const letter = counted === 'letters' ? undefined : counted.toUpperCase();
    const count = lettersOf(within).filter((each) => !letter || each === letter).length;
    const tally = letter ? `the letter ${letter} ${sayCount(count, 'time')}` : sayCount(count, 'letter');
    return { speech: `${capitalise(within)} has ${tally}.`, headline: String(count), caption: within };
  }
  const match = words.match(SPELL);
  const word = match?.[1] ?? match?.[2] ?? '';
  const length = lettersOf(word).length;
  if (length === 0) return undefined;
  if (length > MAX_LETTERS) return { speech: "That's a lot of letters. Try me with one word at a time." };
  const spelled = word.split(' ').map((each) => lettersOf(each).join(', '));
  const name = word === 'jibo' ? 'My name' : capitalise(word);
  return { speech: `${name} is spelled ${spelled.join('. Then, ')}.`, headline: word.toUpperCase() };
}
