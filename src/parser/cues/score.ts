import { groupBy } from '../group-by.ts';
import type { Token } from '../text/normalise.ts';
import { type Cue, type CueBook, END, type Intent, type Phrase, START, stem, type Topic } from './book.ts';

/** The cue files' weights are set against this. */
export const PASS_MARK = 10;

export interface Paraphrase {
  topic: Topic;
  intent: Intent;
  score: number;
  /** Each phrase that counted, with its weight. */
  evidence: string[];
}

export interface IndexedBook extends CueBook {
  byFirstWord: ReadonlyMap<string, Phrase[]>;
}

export function indexBook(book: CueBook): IndexedBook {
  return { ...book, byFirstWord: groupBy(book.phrases, ({ slots }) => slots[0] ?? []) };
}

/** The topics that reach the pass mark, best first, each with its best intent. Time is linear in the words. */
export function scoreTopics(book: IndexedBook, tokens: readonly Token[]): Paraphrase[] {
  const words = [START, ...tokens.map(({ word }) => stem(word)), END];
  const heard = new Map<number, string>();
  const known = new Map<string, Set<number>>([[book.any.name, new Set([0, words.length - 1])]]);
  for (const [at, word] of words.entries()) {
    for (const { cueID, topicName, slots } of book.byFirstWord.get(word) ?? []) {
      if (!slots.every((slot, offset) => slot.includes(words[at + offset] ?? ''))) continue;
      heard.set(cueID, words.slice(at, at + slots.length).join(' '));
      const positions = known.get(topicName) ?? new Set();
      for (const offset of slots.keys()) positions.add(at + offset);
      known.set(topicName, positions);
    }
  }
  const weigh = (cues: Cue[]): number => cues.reduce((sum, cue) => sum + (heard.has(cue.id) ? cue.weight : 0), 0);
  const objection = Math.min(0, weigh(book.any.cues));
  const found: Paraphrase[] = [];
  for (const topic of book.topics) {
    const [first] = topic.intents;
    if (!first || !known.has(topic.name)) continue;
    const intent = topic.intents.reduce((best, next) => (weigh(next.cues) > weigh(best.cues) ? next : best), first);
    const strangers = words.filter(
      (_, at) => !known.get(topic.name)?.has(at) && !known.get(book.any.name)?.has(at),
    ).length;
    const cues = [...(objection < 0 ? book.any.cues : []), ...topic.cues, ...intent.cues];
    const score = objection + weigh(topic.cues) + weigh(intent.cues) + strangers * topic.strangerWeight;
    if (score < PASS_MARK) continue;
    const evidence = cues
      .filter((cue) => cue.weight !== 0 && heard.has(cue.id))
      .map((cue) => `"${heard.get(cue.id)}" ${cue.weight}`);
    if (strangers * topic.strangerWeight !== 0)
      evidence.push(`${strangers} other words ${strangers * topic.strangerWeight}`);
    found.push({ topic, intent, score, evidence });
  }
  return found.sort((a, b) => b.score - a.score);
}
