import { crc8, crc16 } from './bytes.ts';
import { joinArrays } from './samples.ts';

/** A parser that yields when it runs out of input, and goes on from the same place once there is more. */
export type Reading<T> = Generator<void, T, void>;

/** Reads bits from input that arrives in pieces. Nothing is parsed twice, however the input is cut. */
export class FlacBits {
  #bytes: Uint8Array = new Uint8Array(0);
  #position = 0;
  #checkedBytes = 0;
  #crc8 = 0;
  #crc16 = 0;
  /** The zeros so far of a unary number whose end has not arrived. */
  #zeros = 0;

  feed(bytes: Uint8Array): void {
    this.#check();
    this.#bytes = joinArrays(Uint8Array, [this.#bytes.subarray(this.#checkedBytes), bytes]);
    this.#position &= 7;
    this.#checkedBytes = 0;
  }

  restartChecksums(): void {
    this.#checkedBytes = this.#position >> 3;
    this.#crc8 = 0;
    this.#crc16 = 0;
  }

  /** Over the whole bytes read since the restart. Each is zero after reading a checksum that matches. */
  checksums(): { crc8: number; crc16: number } {
    this.#check();
    return { crc8: this.#crc8, crc16: this.#crc16 };
  }

  align(): void {
    this.#position = (this.#position + 7) & ~7;
  }

  *unsigned(width: number): Reading<number> {
    while (this.#available < width) yield;
    return this.#take(width);
  }

  *skipBytes(count: number): Reading<void> {
    let left = 8 * count;
    for (; left > this.#available; yield) {
      left -= this.#available;
      this.#position += this.#available;
    }
    this.#position += left;
  }

  /** Fills `values` with two's complement numbers. */
  *signed(values: Float64Array, width: number): Reading<void> {
    const range = 2 ** width;
    for (let i = 0; i < values.length; i++) {
      while (this.#available < width) yield;
      const value = this.#take(width);
      values[i] = 2 * value >= range ? value - range : value;
    }
  }

  *unary(): Reading<number> {
    while (!this.#seekOne()) yield;
    return this.#endUnary();
  }

  /** Fills `values` with Rice-coded numbers. */
  *rice(values: Float64Array, parameter: number): Reading<void> {
    const step = 2 ** parameter;
    for (let i = 0; i < values.length; i++) {
      while (!this.#seekOne() || this.#available <= parameter) yield;
      const folded = this.#endUnary() * step + this.#take(parameter);
      values[i] = (folded >>> 1) ^ -(folded & 1);
    }
  }

  get #available(): number {
    return 8 * this.#bytes.length - this.#position;
  }

  /** Multiplies instead of shifting, since the side channel of 32-bit audio has 33 bits. */
  #take(width: number): number {
    let value = 0;
    for (let left = width; left > 0; ) {
      const unread = 8 - (this.#position & 7);
      const count = Math.min(unread, left);
      const byte = this.#bytes[this.#position >> 3] as number;
      value = value * (1 << count) + ((byte >> (unread - count)) & ((1 << count) - 1));
      this.#position += count;
      left -= count;
    }
    return value;
  }

  /** Moves up to the next set bit, counting zeros. False if the input ends first. */
  #seekOne(): boolean {
    while (this.#available > 0) {
      const used = this.#position & 7;
      const rest = (this.#bytes[this.#position >> 3] as number) << (24 + used);
      const zeros = Math.min(Math.clz32(rest), 8 - used);
      this.#zeros += zeros;
      this.#position += zeros;
      if (rest !== 0) return true;
    }
    return false;
  }

  #endUnary(): number {
    const zeros = this.#zeros;
    this.#zeros = 0;
    this.#position++;
    return zeros;
  }

  #check(): void {
    const read = this.#bytes.subarray(this.#checkedBytes, this.#position >> 3);
    this.#crc8 = crc8(read, this.#crc8);
    this.#crc16 = crc16(read, this.#crc16);
    this.#checkedBytes += read.length;
  }
}
