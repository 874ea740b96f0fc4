import { GrammarError, type SourceFile } from '../rule/scanner.ts';
import type { Tags } from '../rule/tags.ts';
import { wordsOf } from '../text/normalise.ts';
import { type CueBook, END, NUMBER, START, stem, type Topic } from './book.ts';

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
  const book: CueBook = { any: newTopic('any', {}), topics: [], phrases: [] };
  let cueID = 0;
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
        (intent ?? topic).cues.push({ id: ++cueID, weight: Number(keyword) });
        for (const phrase of rest.join(' ').split(', '))
          book.phrases.push({ cueID, topicName: topic.name, slots: slotsOf(phrase) });
      } else throw new GrammarError({ file, offset }, `expected a weight or a keyword but found "${keyword}"`);
    }
  }
  return book;
}
