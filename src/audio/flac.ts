// A streaming FLAC decoder, RFC 9639. A frame's samples come out as soon as its last byte has arrived.
import { AudioError } from './errors.ts';
import { FlacBits, type Reading } from './flac-bits.ts';
import { corrupt, readSubframe } from './flac-subframe.ts';
import type { Codec, Output } from './output.ts';
import { toInt16 } from './samples.ts';

const MARKER = 0x664c6143; // "fLaC"
const STREAMINFO_BYTES = 34;
const SYNC_CODE = 0x7ffc;
const SAMPLE_RATES = [0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const DEPTHS = [0, 8, 12, undefined, 16, 20, 24, 32];

/** For each kind of stereo: which subframe is the difference, and how much of it the mean of left and right holds. */
const STEREO_LAYOUTS: Record<number, { side: number; sideShare: number }> = {
  8: { side: 1, sideShare: -0.5 },
  9: { side: 0, sideShare: 0.5 },
  10: { side: 1, sideShare: 0 },
};

interface StreamInfo {
  sampleRate: number;
  depth: number;
  /** Zero where the encoder did not know, as in a live stream. */
  totalSamples: number;
}

function* readMetadata(bits: FlacBits, output: Output): Reading<StreamInfo> {
  if ((yield* bits.unsigned(32)) !== MARKER) throw new AudioError('the FLAC stream does not start with "fLaC"');
  let isLast = yield* bits.unsigned(1);
  if ((yield* bits.unsigned(31)) !== STREAMINFO_BYTES) throw new AudioError('the FLAC stream has no STREAMINFO block');
  yield* bits.skipBytes(10);
  const sampleRate = yield* bits.unsigned(20);
  output.setFormat(sampleRate, 1 + (yield* bits.unsigned(3)));
  const depth = 1 + (yield* bits.unsigned(5));
  const totalSamples = yield* bits.unsigned(36);
  yield* bits.skipBytes(16);
  while (!isLast) {
    isLast = yield* bits.unsigned(1);
    if ((yield* bits.unsigned(7)) === 127) throw new AudioError('a FLAC metadata block has a forbidden type');
    yield* bits.skipBytes(yield* bits.unsigned(24));
  }
  return { sampleRate, depth, totalSamples };
}

function* readBlockSize(bits: FlacBits, code: number): Reading<number> {
  if (code === 0) throw corrupt('reserved block size');
  if (code === 6 || code === 7) return 1 + (yield* bits.unsigned(code === 6 ? 8 : 16));
  if (code === 1) return 192;
  return code < 6 ? 144 << code : 1 << code;
}

function* readSampleRate(bits: FlacBits, code: number): Reading<number> {
  if (code === 15) throw corrupt('forbidden sample rate');
  if (code === 12) return 1000 * (yield* bits.unsigned(8));
  return SAMPLE_RATES[code] ?? (code === 13 ? 1 : 10) * (yield* bits.unsigned(16));
}

function* readFrameHeader(bits: FlacBits, info: StreamInfo) {
  bits.restartChecksums();
  if ((yield* bits.unsigned(16)) >> 1 !== SYNC_CODE) throw corrupt('no sync code');
  const codes = yield* bits.unsigned(16);
  // The frame's number is coded as UTF-8 is, and only its length matters here.
  const leadingOnes = Math.clz32(~((yield* bits.unsigned(8)) << 24));
  yield* bits.skipBytes(Math.max(0, leadingOnes - 1));
  const blockSize = yield* readBlockSize(bits, codes >> 12);
  const sampleRate = (yield* readSampleRate(bits, (codes >> 8) & 15)) || info.sampleRate;
  yield* bits.skipBytes(1);
  if (bits.checksums().crc8 !== 0) throw corrupt('its header fails its checksum');
  const layout = (codes >> 4) & 15;
  const depth = DEPTHS[(codes >> 1) & 7];
  if (layout > 10 || depth === undefined) throw corrupt('reserved channel layout or bit depth');
  const stereo = STEREO_LAYOUTS[layout];
  return { blockSize, sampleRate, stereo, channels: stereo ? 2 : layout + 1, depth: depth || info.depth };
}

/** Returns the mean of the frame's channels, as 16 bits. */
function* readFrame(bits: FlacBits, info: StreamInfo, output: Output): Reading<Int16Array> {
  const { blockSize, sampleRate, stereo, channels, depth } = yield* readFrameHeader(bits, info);
  output.setFormat(sampleRate, channels);
  const mean = new Float64Array(blockSize);
  for (let channel = 0; channel < channels; channel++) {
    const isSide = stereo?.side === channel;
    const samples = yield* readSubframe(bits, blockSize, isSide ? depth + 1 : depth);
    const share = isSide ? stereo.sideShare : 1 / (stereo ? 1 : channels);
    const scale = share * 2 ** (16 - depth);
    for (let i = 0; i < blockSize; i++) mean[i] = (mean[i] as number) + (samples[i] as number) * scale;
  }
  bits.align();
  yield* bits.skipBytes(2);
  if (bits.checksums().crc16 !== 0) throw corrupt('it fails its checksum');
  return new Int16Array(mean.map(toInt16));
}

function* readStream(bits: FlacBits, output: Output): Reading<void> {
  const info = yield* readMetadata(bits, output);
  for (let left = info.totalSamples || Number.POSITIVE_INFINITY; left > 0; ) {
    const samples = yield* readFrame(bits, info, output);
    output.write(samples);
    left -= samples.length;
  }
}

/** Bytes after the stated length, such as the ID3 tag that some programs append, are ignored. */
export function flacCodec(output: Output): Codec {
  const bits = new FlacBits();
  const parser = readStream(bits, output);
  let isDone = false;
  return {
    push(bytes) {
      if (isDone) return;
      bits.feed(bytes);
      isDone = parser.next().done === true;
    },
  };
}
