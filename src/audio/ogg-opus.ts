// Opus in Ogg, RFC 7845. Packets are told apart by content, not by page: a Jibo puts tags and audio on one page.
import { hasTag, viewOf } from './bytes.ts';
import { AudioError } from './errors.ts';
import { OGG_FIRST_PAGE, type OggPage, oggPacketReader, oggPageReader } from './ogg.ts';
import { createOpusDecoder, MAX_OPUS_PACKET_BYTES } from './opus.ts';
import type { Codec, Output } from './output.ts';
import { SAMPLE_RATE } from './samples.ts';

/** Ogg Opus counts time at this rate, whatever the rate of the recording. */
export const OPUS_CLOCK_RATE = 48_000;
const HEAD_BYTES = 19;
const OTHER_CODECS = { Vorbis: '\x01vorbis', FLAC: '\x7fFLAC', Speex: 'Speex', Theora: '\x80theora' };

interface OpusStream {
  serial: number;
  push(page: OggPage): void;
  free(): void;
}

function openStream({ body: head, serial }: OggPage, output: Output): OpusStream {
  if (head.length < HEAD_BYTES) throw new AudioError('the OpusHead header is cut short');
  const view = viewOf(head);
  if (view.getUint8(8) > 15) throw new AudioError('the OpusHead header has an unknown version');
  const channels = view.getUint8(9);
  const streams = view.getUint8(18) === 0 ? 1 : head[HEAD_BYTES];
  if (streams !== 1) throw new AudioError(`multistream Opus (${channels} channels) is not supported`);
  output.setFormat(SAMPLE_RATE, channels);

  let samplesToSkip = Math.round((view.getUint16(10, true) * SAMPLE_RATE) / OPUS_CLOCK_RATE);
  const opus = createOpusDecoder(view.getInt16(16, true));
  const push = oggPacketReader(MAX_OPUS_PACKET_BYTES, (packet) => {
    if (packet.length === 0 || hasTag(packet, 'OpusTags')) return;
    const samples = opus.decode(packet);
    output.write(samples.subarray(samplesToSkip));
    samplesToSkip = Math.max(0, samplesToSkip - samples.length);
  });
  return { serial, push, free: opus.free };
}

/** A new OpusHead starts the stream afresh, as in chained files. Pages of other logical streams are passed over. */
export function oggOpusCodec(output: Output): Codec {
  let stream: OpusStream | undefined;
  const close = (): void => {
    stream?.free();
    stream = undefined;
  };
  const push = oggPageReader((page) => {
    if (hasTag(page.body, 'OpusHead')) {
      close();
      stream = openStream(page, output);
    } else if (stream) {
      if (page.serial === stream.serial) stream.push(page);
    } else {
      const other = Object.entries(OTHER_CODECS).find(([, tag]) => hasTag(page.body, tag));
      if (other) throw new AudioError(`the audio is Ogg ${other[0]}, not Ogg Opus`);
      if (!(page.flags & OGG_FIRST_PAGE)) throw new AudioError('the Ogg stream has no OpusHead header');
    }
  });
  return { push, close };
}
