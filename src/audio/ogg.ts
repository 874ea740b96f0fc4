// The Ogg container, RFC 3533. Granule positions are never read: a Jibo starts them at an uninitialised value.
import { crc32, hasTag, viewOf } from './bytes.ts';
import { AudioError } from './errors.ts';
import { joinArrays } from './samples.ts';

export const OGG_HEADER_BYTES = 27;
export const OGG_CHECKSUM_AT = 22;
export const OGG_FIRST_PAGE = 2;
const CONTINUES_PACKET = 1;
const CAPTURE = 'OggS';

export interface OggPage {
  /** The whole page, header included. */
  bytes: Uint8Array;
  flags: number;
  serial: number;
  /** The size of each segment of the body. A packet ends at the first that is under 255. */
  lacing: Uint8Array;
  body: Uint8Array;
}

/** Yields how many bytes it needs next, and is resumed with exactly those. */
function* parsePages(onPage: (page: OggPage) => void): Generator<number, never, Uint8Array> {
  for (let number = 1; ; number++) {
    const capture = yield CAPTURE.length;
    if (!hasTag(capture, CAPTURE)) throw new AudioError(`Ogg page ${number} does not start with "${CAPTURE}"`);
    const header = joinArrays(Uint8Array, [capture, yield OGG_HEADER_BYTES - CAPTURE.length]);
    const view = viewOf(header);
    if (view.getUint8(4) !== 0) throw new AudioError(`Ogg page ${number} has an unknown version`);
    const lacing = yield view.getUint8(OGG_HEADER_BYTES - 1);
    const body = yield lacing.reduce((sum, size) => sum + size, 0);
    const bytes = joinArrays(Uint8Array, [header, lacing, body]);
    const stated = view.getUint32(OGG_CHECKSUM_AT, true);
    view.setUint32(OGG_CHECKSUM_AT, 0);
    if (crc32(body, crc32(lacing, crc32(header))) !== stated) {
      throw new AudioError(`Ogg page ${number} fails its checksum`);
    }
    onPage({ bytes, flags: view.getUint8(5), serial: view.getUint32(14, true), lacing, body });
  }
}

/** Finds checked pages in bytes that may be cut anywhere. It holds one page at most, which is under 64 KiB. */
export function oggPageReader(onPage: (page: OggPage) => void): (bytes: Uint8Array) => void {
  const parser = parsePages(onPage);
  let wanted = new Uint8Array(parser.next().value);
  let filled = 0;
  return (bytes) => {
    for (let at = 0; ; ) {
      const part = bytes.subarray(at, at + wanted.length - filled);
      wanted.set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < wanted.length) return;
      wanted = new Uint8Array(parser.next(wanted).value);
      filled = 0;
    }
  };
}

/**
 * Joins the segments of one logical stream into packets. Once a packet has passed `maxBytes` the rest of it is
 * dropped, so that tags with cover art cost no memory and the caller can still see that it was too long.
 */
export function oggPacketReader(maxBytes: number, onPacket: (packet: Uint8Array) => void): (page: OggPage) => void {
  let segments: Uint8Array[] = [];
  return ({ flags, lacing, body }) => {
    const continues = (flags & CONTINUES_PACKET) !== 0;
    if (lacing.length > 0 && continues !== segments.length > 0) {
      throw new AudioError('an Ogg page is missing from the middle of a packet');
    }
    let at = 0;
    for (const size of lacing) {
      if (segments.length * 255 <= maxBytes) segments.push(body.subarray(at, at + size));
      at += size;
      if (size === 255) continue;
      onPacket(joinArrays(Uint8Array, segments));
      segments = [];
    }
  };
}
