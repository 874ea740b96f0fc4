// The forward pass of Silero VAD v6 (Silero Team, MIT), without an inference runtime.
import { VAD_FRAME_SAMPLES } from './samples.ts';
import { BINS, HIDDEN, KERNEL_STEPS, LAYERS, type Layer, paddedRows, WEIGHT_FLOATS } from './silero-layers.ts';

/** The model sees this much of the previous frame, and mirrors as much past the end of the new one. */
const CONTEXT_SAMPLES = 64;
const HOP_SAMPLES = 128;
const SPECTRUM_STEPS = 4;
const SCRATCH_FLOATS = 8192;
const PAGE_BYTES = 65_536;
const RELU = 0;
const LINEAR = Number.NEGATIVE_INFINITY;

type Kernel = (weights: number, rows: number, columns: number, input: number, output: number, floor: number) => void;

/** Gives the probability of speech in each frame of one stream, in order. */
export type FrameScorer = (frame: Int16Array) => number;

const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

/**
 * Loads the weights once and returns a function that starts a stream. Streams share the working memory, which
 * holds nothing from one frame to the next; each has about 1 kB of its own, which needs no freeing.
 */
export function loadSilero(kernelModule: WebAssembly.Module, weights: ArrayBuffer): () => FrameScorer {
  const memory = new WebAssembly.Memory({ initial: Math.ceil((4 * (WEIGHT_FLOATS + SCRATCH_FLOATS)) / PAGE_BYTES) });
  const kernel = new WebAssembly.Instance(kernelModule, { env: { memory } }).exports.dense as Kernel;
  new Uint8Array(memory.buffer).set(new Uint8Array(weights));

  let used = WEIGHT_FLOATS;
  function reserve(floats: number): Float32Array {
    const space = new Float32Array(memory.buffer, 4 * used, floats);
    used += floats;
    return space;
  }
  /** The steps before the first and after the last stay zero, as a convolution's padding. */
  const reserveSteps = (steps: number, width: number): Float32Array => reserve((steps + 2) * width);

  const audio = reserve(VAD_FRAME_SAMPLES + 2 * CONTEXT_SAMPLES);
  const spectrum = reserve(paddedRows(2 * BINS));
  const magnitudes = reserveSteps(SPECTRUM_STEPS, BINS);
  const encoded0 = reserveSteps(4, LAYERS.encoder0.rows);
  const encoded1 = reserveSteps(2, LAYERS.encoder1.rows);
  const encoded2 = reserveSteps(1, LAYERS.encoder2.rows);
  const gateInput = reserve(2 * HIDDEN);
  const gates = reserve(4 * HIDDEN);
  const scoreInput = reserve(HIDDEN);
  const score = reserve(paddedRows(1));

  function dense(layer: Layer, input: Float32Array, output: Float32Array, floor: number, from = 0, to = 0): void {
    kernel(4 * layer.offset, layer.rows, layer.columns, input.byteOffset + 4 * from, output.byteOffset + 4 * to, floor);
  }

  function convolve(layer: Layer, input: Float32Array, output: Float32Array, stride: number): void {
    const steps = output.length / layer.rows - 2;
    const width = layer.columns / KERNEL_STEPS;
    for (let step = 0; step < steps; step++) {
      dense(layer, input, output, RELU, step * stride * width, (step + 1) * layer.rows);
    }
  }

  function measureSpectrum(context: Float32Array, frame: Int16Array): void {
    const end = CONTEXT_SAMPLES + VAD_FRAME_SAMPLES;
    audio.set(context);
    for (let i = 0; i < VAD_FRAME_SAMPLES; i++) audio[CONTEXT_SAMPLES + i] = (frame[i] as number) / 32768;
    for (let i = 0; i < CONTEXT_SAMPLES; i++) audio[end + i] = audio[end - 2 - i] as number;
    context.set(audio.subarray(VAD_FRAME_SAMPLES, end));
    for (let step = 0; step < SPECTRUM_STEPS; step++) {
      dense(LAYERS.spectrum, audio, spectrum, LINEAR, step * HOP_SAMPLES);
      for (let bin = 0; bin < BINS; bin++) {
        const real = spectrum[bin] as number;
        const imaginary = spectrum[BINS + bin] as number;
        magnitudes[(step + 1) * BINS + bin] = Math.sqrt(real * real + imaginary * imaginary);
      }
    }
  }

  function remember(hidden: Float32Array, cell: Float32Array): void {
    gateInput.set(hidden, HIDDEN);
    dense(LAYERS.gates, gateInput, gates, LINEAR);
    for (let i = 0; i < HIDDEN; i++) {
      const added = sigmoid(gates[i] as number) * Math.tanh(gates[2 * HIDDEN + i] as number);
      const kept = sigmoid(gates[HIDDEN + i] as number) * (cell[i] as number);
      const output = sigmoid(gates[3 * HIDDEN + i] as number) * Math.tanh(kept + added);
      cell[i] = kept + added;
      hidden[i] = output;
      scoreInput[i] = Math.max(0, output);
    }
  }

  return () => {
    const context = new Float32Array(CONTEXT_SAMPLES);
    const hidden = new Float32Array(HIDDEN);
    const cell = new Float32Array(HIDDEN);
    return (frame) => {
      measureSpectrum(context, frame);
      convolve(LAYERS.encoder0, magnitudes, encoded0, 1);
      convolve(LAYERS.encoder1, encoded0, encoded1, 2);
      convolve(LAYERS.encoder2, encoded1, encoded2, 2);
      dense(LAYERS.encoder3, encoded2, gateInput, RELU);
      remember(hidden, cell);
      dense(LAYERS.score, scoreInput, score, LINEAR);
      return sigmoid(score[0] as number);
    };
  };
}
