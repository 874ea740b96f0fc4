/**
 * Keeps values in this isolate's memory, and drops the least recently used. It holds results, never promises, since
 * one request may not wait on another's I/O.
 */
export class Cache<Value> {
  readonly #entries = new Map<string, { value: Value; expiresMs: number }>();
  readonly #maxEntries: number;

  constructor(maxEntries: number) {
    this.#maxEntries = maxEntries;
  }

  get(key: string): Value | undefined {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    if (!entry || entry.expiresMs <= Date.now()) return undefined;
    this.#entries.set(key, entry);
    return entry.value;
  }

  set(key: string, value: Value, lifeMs: number): void {
    this.#entries.delete(key);
    this.#entries.set(key, { value, expiresMs: Date.now() + lifeMs });
    const [oldest = ''] = this.#entries.keys();
    if (this.#entries.size > this.#maxEntries) this.#entries.delete(oldest);
  }

  /** The cached value, or else the loaded one. A failure is not kept. */
  async through(key: string, lifeMs: number, load: () => Promise<Value>): Promise<Value> {
    const cached = this.get(key);
    if (cached !== undefined) return cached;
    const value = await load();
    this.set(key, value, lifeMs);
    return value;
  }
}
