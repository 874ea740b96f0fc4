export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export const ascii = (text: string): Uint8Array => Uint8Array.from(text, (letter) => letter.charCodeAt(0));

export function hasTag(bytes: Uint8Array, tag: string, offset = 0): boolean {
  for (let i = 0; i < tag.length; i++) if (bytes[offset + i] !== tag.charCodeAt(i)) return false;
  return true;
}

type Crc = (bytes: Uint8Array, previous?: number) => number;

/** Ogg and FLAC both use CRCs that start at zero and are neither reflected nor inverted. */
function crc(width: number, polynomial: number): Crc {
  const unused = 32 - width;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let register = byte << 24;
    for (let bit = 0; bit < 8; bit++) register = (register << 1) ^ (register < 0 ? polynomial << unused : 0);
    return register;
  });
  return (bytes, previous = 0) => {
    let register = previous << unused;
    for (let i = 0; i < bytes.length; i++) {
      register = (register << 8) ^ (table[(register >>> 24) ^ (bytes[i] as number)] as number);
    }
    return register >>> unused;
  };
}

export const crc8: Crc = crc(8, 0x07);
export const crc16: Crc = crc(16, 0x8005);
export const crc32: Crc = crc(32, 0x04c11db7);
