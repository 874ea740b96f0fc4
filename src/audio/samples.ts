/** Everything past the decoders is 16-bit mono at this rate. */
export const SAMPLE_RATE = 16_000;

/** Voice detection scores audio in frames of this length (32 ms). */
export const VAD_FRAME_SAMPLES = 512;

export const toInt16 = (value: number): number => Math.max(-32768, Math.min(32767, Math.round(value)));

export function joinArrays<T extends Uint8Array | Int16Array | Float32Array>(
  Kind: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const joined = new Kind(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/**
 * Frees the arrays' memory now, and leaves them empty. Audio outlives the quick collections, and with a hundred
 * streams the rare full ones would let more of it pile up than an isolate may hold.
 */
export function release(arrays: Int16Array[]): void {
  for (const { buffer } of arrays.splice(0)) if (buffer.byteLength > 0) (buffer as ArrayBuffer).transfer(0);
}

/** Regroups a stream into voice detection's frames. Each frame handed on is a copy of its own. */
export function inVadFrames(onFrame: (frame: Int16Array) => void): (samples: Int16Array) => void {
  const frame = new Int16Array(VAD_FRAME_SAMPLES);
  let filled = 0;
  return (samples) => {
    for (let at = 0; at < samples.length; ) {
      const part = samples.subarray(at, at + frame.length - filled);
      frame.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % frame.length;
      if (filled === 0) onFrame(frame.slice());
    }
  };
}
