// Silero VAD v6 at 16 kHz, as dense layers in the order that its weights file holds them.
// A convolution is a dense layer over three neighbouring steps, which lie side by side in memory.

export const BINS = 129;
export const HIDDEN = 128;
export const KERNEL_STEPS = 3;
/** dense.wat works on this many rows at a time. */
export const BAND_ROWS = 16;

export interface Layer {
  rows: number;
  columns: number;
  /** Where its weights start, in floats. */
  offset: number;
}

export const paddedRows = (rows: number): number => Math.ceil(rows / BAND_ROWS) * BAND_ROWS;

const end = ({ offset, rows, columns }: Layer): number => offset + paddedRows(rows) * (columns + 1);
const after = (previous: Layer, rows: number, columns: number): Layer => ({ rows, columns, offset: end(previous) });

/** A windowed Fourier transform: the real parts, then the imaginary ones. */
const spectrum: Layer = { rows: 2 * BINS, columns: 256, offset: 0 };
const encoder0 = after(spectrum, 128, KERNEL_STEPS * BINS);
const encoder1 = after(encoder0, 64, KERNEL_STEPS * 128);
const encoder2 = after(encoder1, 64, KERNEL_STEPS * 64);
const encoder3 = after(encoder2, HIDDEN, KERNEL_STEPS * 64);
/** An LSTM's input, forget, cell and output gates, from the encoder's output and the last hidden state. */
const gates = after(encoder3, 4 * HIDDEN, 2 * HIDDEN);
const score = after(gates, 1, HIDDEN);

export const LAYERS = { spectrum, encoder0, encoder1, encoder2, encoder3, gates, score };
export const WEIGHT_FLOATS: number = end(score);
