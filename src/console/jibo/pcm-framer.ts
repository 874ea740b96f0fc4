export const SAMPLE_RATE = 16_000;
/** A Jibo sends LINEAR16 in frames of this length. */
export const FRAME_MS = 50;
export const FRAME_SAMPLES = (SAMPLE_RATE * FRAME_MS) / 1000;

/**
 * Turns float samples at any rate into a robot's frames. Each output sample is the mean of the input that it spans,
 * which keeps most of what lies above 8 kHz from folding down. Not every browser will resample a microphone itself.
 */
export function createFramer(inputRate: number): (input: Iterable<number>) => Int16Array<ArrayBuffer>[] {
  let frame = new Int16Array(FRAME_SAMPLES);
  let filled = 0;
  // Time is counted in whole ticks, so nothing drifts: SAMPLE_RATE to an input sample, inputRate to an output sample.
  let ticksNeeded = inputRate;
  let sum = 0;
  return (input) => {
    const frames: Int16Array<ArrayBuffer>[] = [];
    for (const sample of input) {
      let ticksLeft = SAMPLE_RATE;
      while (ticksLeft >= ticksNeeded) {
        const mean = (sum + sample * ticksNeeded) / inputRate;
        frame[filled++] = Math.round(Math.max(-1, Math.min(1, mean)) * 32_767);
        ticksLeft -= ticksNeeded;
        ticksNeeded = inputRate;
        sum = 0;
        if (filled < FRAME_SAMPLES) continue;
        frames.push(frame);
        frame = new Int16Array(FRAME_SAMPLES);
        filled = 0;
      }
      sum += sample * ticksLeft;
      ticksNeeded -= ticksLeft;
    }
    return frames;
  };
}
