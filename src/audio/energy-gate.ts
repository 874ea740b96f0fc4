import type { FrameScorer } from './silero.ts';

// Levels are in dB above a sample value of 1. A Jibo's rooms measure from 37 dB (quiet) to 51 dB (noisy).
const QUIETEST_SPEECH_DB = 46;
const MARGIN_DB = 10;
const SOFTNESS_DB = 3;
/** The noise floor is the quietest frame of the last two seconds, which finds the gaps between words. */
const FLOOR_FRAMES = 64;
/** Until a word could have ended, the floor is taken to be no higher than a noisy room's. */
const OPENING_FRAMES = 16;
const OPENING_FLOOR_DB = 48;
/** Removes hum and offset below about 130 Hz. */
const HIGH_PASS = 0.95;

/** Scores frames by their loudness over the room's. It cannot tell speech from other sounds. */
export function energyGate(): FrameScorer {
  const levelsDb = new Float32Array(FLOOR_FRAMES).fill(Number.POSITIVE_INFINITY);
  let count = 0;
  let previous = 0;
  let filtered = 0;
  return (frame) => {
    let energy = 0;
    for (const sample of frame) {
      filtered = HIGH_PASS * (filtered + sample - previous);
      previous = sample;
      energy += filtered * filtered;
    }
    const levelDb = 10 * Math.log10(1 + energy / frame.length);
    levelsDb[count++ % FLOOR_FRAMES] = levelDb;
    const floorDb = Math.min(...levelsDb, count <= OPENING_FRAMES ? OPENING_FLOOR_DB : levelDb);
    const gateDb = Math.max(QUIETEST_SPEECH_DB, floorDb + MARGIN_DB);
    return 1 / (1 + Math.exp((gateDb - levelDb) / SOFTNESS_DB));
  };
}
