import { GrammarError, type SourceFile } from '../rule/scanner.ts';
import type { Tags } from '../rule/tags.ts';
import { wordsOf } from '../text/normalise.ts';
import { SMALL_NUMBERS, TENS } from '../text/spellings.ts';

/** One line of a cue file. However many of its phrases are said, its weight counts once. */
export interface Cue {
  weight: number;
}

export interface Phrase {
  cue: Cue;
  topic: Topic;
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

export interface CueBook {
  /** The cues that count for every topic. */
  any: Topic;
  topics: Topic[];
  byFirstWord: Map<string, Phrase[]>;
}

export const START = '^';
export const END = '$';
const NUMBER = '#';
const NUMBER_WORDS = new Set([...SMALL_NUMBERS, ...TENS, 'hundred', 'thousand']);
const NOT_PLURALS = new Set(['news', 'this', 'does', 'times', 'tails', 'heads', 'days']);

/** Cues tell neither plurals from singulars nor one number from another. */
export function stem(word: string): string {
  if (NUMBER_WORDS.has(word) || /^\d/.test(word)) return NUMBER;
  return word.length > 3 && /[^su]s$/.test(word) && !NOT_PLURALS.has(word) ? word.slice(0, -1) : word;
}

function slotsOf(phrase: string): string[][] {
  return phrase.split(' ').flatMap((part) => {
    if (part.includes('/') || [START, END, NUMBER].includes(part)) return [part.split('/').map(stem)];
    return wordsOf(part).map((word) => [stem(word)]);
  });
}

const tagsOf = (pairs: string[]): Tags => Object.fromEntries(pairs.map((pair) => pair.split('=')));
const newTopic = (name: string, tags: Tags): Topic => ({
  name,
  rule: 'launch',
  tags,
  strangerWeight: 0,
  cues: [],
  intents: [],
});

/** Reads cue files; `common.txt` describes the format. */
export function readCues(files: readonly SourceFile[]): CueBook {
  const book: CueBook = { any: newTopic('any', {}), topics: [], byFirstWord: new Map() };
  for (const file of files) {
    let topic = book.any;
    // An indented line carries on the one before.
    for (const { 0: line, index: offset } of file.text.matchAll(/^[^#\s].*(?:\r?\n +\S.*)*/gm)) {
      const [keyword = '', ...rest] = line.trim().split(/\s+/);
      const [name = '', ...pairs] = rest;
      const intent = topic.intents.at(-1);
      if (keyword === 'topic') {
        topic = newTopic(name, tagsOf(pairs));
        book.topics.push(topic);
      } else if (keyword === 'rule') topic.rule = name;
      else if (keyword === 'stranger') topic.strangerWeight = Number(name);
      else if (keyword === 'intent') topic.intents.push({ tags: { intent: name, ...tagsOf(pairs) }, cues: [] });
      else if (keyword === 'means' && intent) intent.meaning = rest.join(' ');
      else if (Number.isFinite(Number(keyword))) {
        const cue = { weight: Number(keyword) };
        (intent ?? topic).cues.push(cue);
        for (const phrase of rest.join(' ').split(', ')) index(book, { cue, topic, slots: slotsOf(phrase) });
      } else throw new GrammarError({ file, offset }, `expected a weight or a keyword but found "${keyword}"`);
    }
  }
  return book;
}

function index({ byFirstWord }: CueBook, phrase: Phrase): void {
  for (const word of phrase.slots[0] ?? []) {
    const phrases = byFirstWord.get(word);
    if (phrases) phrases.push(phrase);
    else byFirstWord.set(word, [phrase]);
  }
}
