import { NUMBER_BIT, WORD_BITS, wordBit } from '../text/word-bit.ts';
import type { Node } from './program.ts';

/** The node can match no words at all. */
export const EMPTY: number = 1 << WORD_BITS;
export const ANY_WORD: number = EMPTY - 1;

const union = (masks: readonly number[]): number => masks.reduce((all, mask) => all | mask, 0);

/** The factories that are written in code all read numbers. */
const NUMERIC = NUMBER_BIT | union(['a', 'o', 'oh', 'point'].map(wordBit));

/** The bits of the words that a node can start with. The matcher skips the choices that the next word rules out. */
export function openingOf(node: Node): number {
  switch (node.kind) {
    case 'words':
      return union(node.words.map(wordBit));
    case 'any':
    case 'letters':
      return ANY_WORD;
    case 'reader':
      return node.source.startsWith('factory:') ? NUMERIC : ANY_WORD;
    case 'rule':
      return node.opening;
    case 'choice':
      return union(node.openings);
    case 'sequence': {
      let opening = EMPTY;
      for (const item of node.items) if (opening & EMPTY) opening = (opening & ANY_WORD) | openingOf(item);
      return opening;
    }
    case 'repeat':
      return openingOf(node.body) | (node.optional ? EMPTY : 0);
    case 'frame':
      return openingOf(node.body);
    case 'script':
    case 'cost':
      return EMPTY;
  }
}
