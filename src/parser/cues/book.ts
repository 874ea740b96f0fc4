import type { Tags } from '../rule/tags.ts';
import { isNumberWord } from '../text/spellings.ts';

/** One line of a cue file. However many of its phrases are said, its weight counts once. */
export interface Cue {
  id: number;
  weight: number;
}

export interface Phrase {
  cueID: number;
  topicName: string;
  /** The words allowed at each position. */
  slots: string[][];
}

export interface Intent {
  tags: Tags;
  cues: Cue[];
  /** What a language model is told. An intent without this is never offered to one. */
  meaning?: string;
}

export interface Topic {
  name: string;
  rule: string;
  tags: Tags;
  /** The weight of each word that is in none of the topic's phrases, nor in those of `any`. */
  strangerWeight: number;
  cues: Cue[];
  intents: Intent[];
}

/** Plain JSON, like a linked grammar. */
export interface CueBook {
  /** The cues that count for every topic. */
  any: Topic;
  topics: Topic[];
  phrases: Phrase[];
}

export const START = '^';
export const END = '$';
export const NUMBER = '#';
const NOT_PLURALS = new Set(['news', 'this', 'does', 'times', 'tails', 'heads', 'days']);

/** Cues tell neither plurals from singulars nor one number from another. */
export function stem(word: string): string {
  if (isNumberWord(word)) return NUMBER;
  return word.length > 3 && /[^su]s$/.test(word) && !NOT_PLURALS.has(word) ? word.slice(0, -1) : word;
}
