import { isNumberWord } from './spellings.ts';

/** Every number shares this bit. */
export const NUMBER_BIT = 1;
export const WORD_BITS = 29;

export function hash(text: string): number {
  let value = 0;
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 16_777_619) >>> 4;
  return value + 1;
}

/** One of `WORD_BITS` bits, so that a set of words fits in a number that can rule a word out at a glance. */
export const wordBit = (word: string): number =>
  isNumberWord(word) ? NUMBER_BIT : 2 << (hash(word) % (WORD_BITS - 1));
