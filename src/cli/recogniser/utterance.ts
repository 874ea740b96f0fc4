import { joinArrays, SAMPLE_RATE } from '../../audio/samples.ts';
import type { Speech } from './moonshine.ts';

/** The earlier audio is encoded again each time, so it costs about 45 ms a second. */
const MAX_CONTEXT_SAMPLES = 6 * SAMPLE_RATE;
/** A lone first word is too often a wake word's tail or a cough, and would lead the rest astray. */
const MIN_CONTEXT_WORDS = 2;

interface Piece {
  samples: Int16Array;
  text?: string;
}

/**
 * The pieces of one utterance that have been finalised. A client may finalise at every breath, and the model hears
 * the rest of a sentence much better when it is given the start.
 */
export class Utterance {
  #pieces: Piece[] = [];

  add(samples: Int16Array, text: Promise<string | undefined>): void {
    const piece: Piece = { samples };
    this.#pieces = [...this.#pieces, piece];
    while (this.#pieces.reduce((sum, each) => sum + each.samples.length, 0) > MAX_CONTEXT_SAMPLES) this.#pieces.shift();
    text.then(
      (words) => Object.assign(piece, { text: words }),
      () => {},
    );
  }

  end(): void {
    this.#pieces = [];
  }

  /** Call the result when the model is free, by which time the words of the earlier pieces are known. */
  continuedBy(samples: Int16Array): () => Speech {
    const pieces = this.#pieces;
    return () => {
      // The model ends each piece as if it were a sentence, and would not go on from there.
      const text = pieces
        .map((piece) => piece.text?.replace(/[.,?!…]+$/, ''))
        .join(' ')
        .trim();
      if (text.split(/\s+/).length < MIN_CONTEXT_WORDS) return { samples };
      return {
        samples,
        before: {
          samples: joinArrays(
            Int16Array,
            pieces.map((piece) => piece.samples),
          ),
          text,
        },
      };
    };
  }
}
