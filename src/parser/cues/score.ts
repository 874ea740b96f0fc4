import type { Token } from '../text/normalise.ts';
import { type Cue, type CueBook, END, type Intent, START, stem, type Topic } from './read.ts';

/** The cue files' weights are set against this. */
export const PASS_MARK = 10;

export interface Paraphrase {
  topic: Topic;
  intent: Intent;
  score: number;
  /** Each phrase that counted, with its weight. */
  evidence: string[];
}

/** The topics that reach the pass mark, best first, each with its best intent. Time is linear in the words. */
export function scoreTopics(book: CueBook, tokens: readonly Token[]): Paraphrase[] {
  const words = [START, ...tokens.map(({ word }) => stem(word)), END];
  const heard = new Map<Cue, string>();
  const known = new Map<Topic, Set<number>>([[book.any, new Set([0, words.length - 1])]]);
  for (const [at, word] of words.entries()) {
    for (const { cue, topic, slots } of book.byFirstWord.get(word) ?? []) {
      if (!slots.every((slot, offset) => slot.includes(words[at + offset] ?? ''))) continue;
      heard.set(cue, words.slice(at, at + slots.length).join(' '));
      const positions = known.get(topic) ?? new Set();
      for (const offset of slots.keys()) positions.add(at + offset);
      known.set(topic, positions);
    }
  }
  const weigh = (cues: Cue[]): number => cues.reduce((sum, cue) => sum + (heard.has(cue) ? cue.weight : 0), 0);
  const found: Paraphrase[] = [];
  for (const topic of book.topics) {
    const [first] = topic.intents;
    if (!first || !known.has(topic)) continue;
    const intent = topic.intents.reduce((best, next) => (weigh(next.cues) > weigh(best.cues) ? next : best), first);
    const strangers = words.filter((_, at) => !known.get(topic)?.has(at) && !known.get(book.any)?.has(at)).length;
    const cues = [...book.any.cues, ...topic.cues, ...intent.cues];
    const score = weigh(cues) + strangers * topic.strangerWeight;
    if (score < PASS_MARK) continue;
    const evidence = cues
      .filter((cue) => cue.weight !== 0 && heard.has(cue))
      .map((cue) => `"${heard.get(cue)}" ${cue.weight}`);
    if (strangers * topic.strangerWeight !== 0)
      evidence.push(`${strangers} other words ${strangers * topic.strangerWeight}`);
    found.push({ topic, intent, score, evidence });
  }
  return found.sort((a, b) => b.score - a.score);
}
