// One channel of one FLAC frame: RFC 9639, section 9.2. Doubles hold every intermediate value exactly.
import { AudioError } from './errors.ts';
import type { FlacBits, Reading } from './flac-bits.ts';

const CONSTANT = 0;
const VERBATIM = 1;
const FIRST_FIXED = 8;
const FIRST_LINEAR = 32;
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]].map((taps) => Float64Array.from(taps));

export const corrupt = (cause: string): AudioError => new AudioError(`a FLAC frame is corrupt: ${cause}`);

function* readResidual(bits: FlacBits, samples: Float64Array, order: number): Reading<void> {
  const method = yield* bits.unsigned(2);
  if (method > 1) throw corrupt('reserved residual coding');
  const parameterWidth = 4 + method;
  const escapeCode = 2 ** parameterWidth - 1;
  const size = samples.length / 2 ** (yield* bits.unsigned(4));
  if (!Number.isInteger(size) || size < order) throw corrupt('its partitions do not fit its block size');
  for (let start = 0; start < samples.length; start += size) {
    const partition = samples.subarray(Math.max(start, order), start + size);
    const parameter = yield* bits.unsigned(parameterWidth);
    if (parameter === escapeCode) yield* bits.signed(partition, yield* bits.unsigned(5));
    else yield* bits.rice(partition, parameter);
  }
}

function addPrediction(samples: Float64Array, taps: Float64Array, shift: number): void {
  const scale = 2 ** -shift;
  for (let i = taps.length; i < samples.length; i++) {
    let sum = 0;
    for (let tap = 0; tap < taps.length; tap++) sum += (taps[tap] as number) * (samples[i - 1 - tap] as number);
    samples[i] = (samples[i] as number) + Math.floor(sum * scale);
  }
}

function* readPredicted(bits: FlacBits, samples: Float64Array, type: number, depth: number): Reading<void> {
  const isLinear = type >= FIRST_LINEAR;
  const taps = isLinear ? new Float64Array(type - FIRST_LINEAR + 1) : FIXED_PREDICTORS[type - FIRST_FIXED];
  if (!taps) throw corrupt('reserved subframe type');
  yield* bits.signed(samples.subarray(0, taps.length), depth);
  let shift = 0;
  if (isLinear) {
    const precision = 1 + (yield* bits.unsigned(4));
    shift = yield* bits.unsigned(5);
    if (precision > 15 || shift > 15) throw corrupt('forbidden predictor precision or shift');
    yield* bits.signed(taps, precision);
  }
  yield* readResidual(bits, samples, taps.length);
  addPrediction(samples, taps, shift);
}

export function* readSubframe(bits: FlacBits, blockSize: number, depth: number): Reading<Float64Array> {
  const header = yield* bits.unsigned(8);
  if (header & 0x80) throw corrupt('bad subframe header');
  const type = header >> 1;
  const wasted = header & 1 ? 1 + (yield* bits.unary()) : 0;
  if (wasted >= depth) throw corrupt('more wasted bits than bits');

  const samples = new Float64Array(blockSize);
  if (type === CONSTANT) {
    yield* bits.signed(samples.subarray(0, 1), depth - wasted);
    samples.fill(samples[0] as number);
  } else if (type === VERBATIM) {
    yield* bits.signed(samples, depth - wasted);
  } else {
    yield* readPredicted(bits, samples, type, depth - wasted);
  }
  const scale = 2 ** wasted;
  return wasted === 0 ? samples : samples.map((sample) => sample * scale);
}
