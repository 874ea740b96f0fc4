import { ascii, viewOf } from './bytes.ts';
import { encodeLinear16 } from './linear16.ts';
import { SAMPLE_RATE } from './samples.ts';

const HEADER_BYTES = 44;

/** A WAV file of 16 kHz mono samples. */
export function encodeWav(samples: Int16Array): Uint8Array<ArrayBuffer> {
  const file = new Uint8Array(HEADER_BYTES + samples.byteLength);
  const view = viewOf(file);
  file.set(ascii('RIFF'));
  view.setUint32(4, file.length - 8, true);
  file.set(ascii('WAVEfmt '), 8);
  view.setUint32(16, 16, true); // size of the format chunk
  view.setUint16(20, 1, true); // integer PCM
  view.setUint16(22, 1, true); // channels
  view.setUint32(24, SAMPLE_RATE, true);
  view.setUint32(28, 2 * SAMPLE_RATE, true); // bytes a second
  view.setUint16(32, 2, true); // bytes a sample
  view.setUint16(34, 16, true); // bits a sample
  file.set(ascii('data'), 36);
  view.setUint32(40, samples.byteLength, true);
  file.set(encodeLinear16(samples), HEADER_BYTES);
  return file;
}
