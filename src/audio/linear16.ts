import { viewOf } from './bytes.ts';
import type { Codec, Output } from './output.ts';
import { joinArrays } from './samples.ts';

/** Bare little-endian 16-bit mono. A frame may end in the middle of a sample. */
export function linear16Codec(output: Output, sampleRate: number): Codec {
  output.setFormat(sampleRate, 1);
  let oddByte: number[] = [];
  return {
    push(frame) {
      const bytes = oddByte.length > 0 ? joinArrays(Uint8Array, [oddByte, frame]) : frame;
      const view = viewOf(bytes);
      const samples = new Int16Array(bytes.length >> 1);
      for (let i = 0; i < samples.length; i++) samples[i] = view.getInt16(2 * i, true);
      oddByte = [...bytes.subarray(2 * samples.length)];
      output.write(samples);
    },
  };
}

export function encodeLinear16(samples: Int16Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * samples.length));
  for (let i = 0; i < samples.length; i++) view.setInt16(2 * i, samples[i] as number, true);
  return new Uint8Array(view.buffer);
}
