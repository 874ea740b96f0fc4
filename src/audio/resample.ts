import { joinArrays, SAMPLE_RATE, toInt16 } from './samples.ts';

// A Blackman-windowed sinc filter. It is flat to 6 kHz, and what would fold back below 7.5 kHz is 60 dB down.
const ZERO_CROSSINGS = 16;
const STEPS_PER_CROSSING = 128;
const CUTOFF = 0.9;

let sharedKernel: Float32Array | undefined;

function buildKernel(): Float32Array {
  return Float32Array.from({ length: ZERO_CROSSINGS * STEPS_PER_CROSSING + 2 }, (_, step) => {
    const x = (Math.PI * step) / STEPS_PER_CROSSING;
    const window = 0.42 + 0.5 * Math.cos(x / ZERO_CROSSINGS) + 0.08 * Math.cos((2 * x) / ZERO_CROSSINGS);
    return step === 0 ? 1 : (Math.sin(x) / x) * window;
  });
}

export interface Resampler {
  push(samples: ArrayLike<number>): Int16Array;
  /** The last millisecond or two, which the filter holds back until it knows what follows. */
  flush(): Int16Array;
}

/** Converts a stream to 16 kHz. The result does not depend on how the stream is cut up. */
export function createResampler(fromRate: number): Resampler {
  sharedKernel ??= buildKernel();
  const kernel = sharedKernel;
  const crossingsPerSample = CUTOFF * Math.min(1, SAMPLE_RATE / fromRate);
  const reach = Math.floor(ZERO_CROSSINGS / crossingsPerSample);
  let held = new Float32Array(reach);
  let heldFrom = -reach;
  let produced = 0;

  function valueAt(position: number): number {
    const centre = Math.floor(position);
    let sum = 0;
    for (let i = centre - reach + 1; i <= centre + reach; i++) {
      const step = Math.abs(i - position) * crossingsPerSample * STEPS_PER_CROSSING;
      const below = kernel[step | 0] as number;
      const above = kernel[(step | 0) + 1] as number;
      sum += (held[i - heldFrom] as number) * (below + (above - below) * (step - (step | 0)));
    }
    return sum * crossingsPerSample;
  }

  function push(samples: ArrayLike<number>): Int16Array {
    held = joinArrays(Float32Array, [held, samples]);
    const ready = Math.ceil(((heldFrom + held.length - reach) * SAMPLE_RATE) / fromRate);
    const output = new Int16Array(Math.max(0, ready - produced));
    for (let i = 0; i < output.length; i++) output[i] = toInt16(valueAt((produced++ * fromRate) / SAMPLE_RATE));
    const keepFrom = Math.floor((produced * fromRate) / SAMPLE_RATE) - reach;
    held = held.slice(keepFrom - heldFrom);
    heldFrom = keepFrom;
    return output;
  }

  return { push, flush: () => push(new Float32Array(reach)) };
}
