import kernel from '../../dist/vad/dense.wasm';
import weights from '../../dist/vad/silero.bin';
import { energyGate } from './energy-gate.ts';
import { inVadFrames } from './samples.ts';
import { type FrameScorer, loadSilero } from './silero.ts';

/** The build leaves the weights empty when it cannot fetch them. */
export const VAD_KIND: 'silero' | 'energy' = weights.byteLength > 0 ? 'silero' : 'energy';

export interface Vad {
  /** The probability of speech in each frame of 512 samples that these complete. */
  push(samples: Int16Array): number[];
  /** Later samples are dropped. */
  close(): void;
}

let startScoring: (() => FrameScorer) | undefined;

/** Voice detection for one stream of 16 kHz samples. */
export function createVad(): Vad {
  startScoring ??= VAD_KIND === 'silero' ? loadSilero(kernel, weights) : energyGate;
  let score: FrameScorer | undefined = startScoring();
  const probabilities: number[] = [];
  const feed = inVadFrames((frame) => score && probabilities.push(score(frame)));
  return {
    push(samples) {
      feed(samples);
      return probabilities.splice(0);
    },
    close() {
      score = undefined;
    },
  };
}
