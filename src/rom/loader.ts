import { RomError } from './errors.ts';

/** An asset that one task loads. A custom task may read any other field. */
export interface AssetSpec {
  src?: string;
  /** Its key in the cache, and in the results of a list. */
  id?: string;
  cache?: boolean;
  complete?(result: unknown): void;
  [field: string]: unknown;
}

/** A string is a `src`; a function is called, and its result is the asset's. */
export type Asset = string | AssetSpec | (() => unknown);
export type Assets = Asset | Asset[] | Record<string, Asset>;

export interface AssetTask {
  test(asset: AssetSpec): unknown;
  load(asset: AssetSpec, context: { loader: AssetLoader; signal?: AbortSignal }): unknown;
  /** Frees what `load` gave, when it leaves the cache. */
  unload?(result: unknown): unknown;
}

export interface LoadOptions {
  /** From 0 to 1, after each asset. */
  progress?(fraction: number): void;
  taskDone?(result: unknown, asset: AssetSpec): void;
  /** Caches every asset that has an id. */
  cacheAll?: boolean;
  /** False loads one after another. */
  startAll?: boolean;
  signal?: AbortSignal;
}

interface Entry {
  src: string | undefined;
  task: AssetTask;
  result: unknown;
}

/** Built-in tasks are all below this. */
const CUSTOM_PRIORITY = 50;

const functionTask: AssetTask = {
  test: ({ run }) => typeof run === 'function',
  load: ({ run }) => (run as () => unknown)(),
};

function specOf(asset: Asset): AssetSpec {
  return typeof asset === 'string' ? { src: asset } : typeof asset === 'function' ? { run: asset } : asset;
}

/** Loads assets through tasks, and remembers by id those that ask to be cached. */
export class AssetLoader {
  readonly #tasks = [{ task: functionTask, priority: 0 }];
  readonly #cache = new Map<string, Entry>();

  /** Tasks are tested from the highest priority down, and of two equals the later first. */
  register(task: AssetTask, priority: number = CUSTOM_PRIORITY): void {
    this.#tasks.unshift({ task, priority });
    this.#tasks.sort((a, b) => b.priority - a.priority);
  }

  /**
   * One asset gives its result, and a map gives a map. A list gives a map by id if every asset has one, or else a list.
   * The first failure rejects, once the loads already begun have ended.
   */
  async load<Result = unknown>(assets: Assets, options: LoadOptions = {}): Promise<Result> {
    const specs = this.#specsOf(assets);
    const jobs = specs.map((spec) => ({ spec, task: this.#taskFor(spec) }));
    const results: unknown[] = [];
    let done = 0;
    const loadAt = async ({ spec, task }: (typeof jobs)[number], index: number): Promise<void> => {
      results[index] = await this.#loadOne(spec, task, options);
      spec.complete?.(results[index]);
      options.taskDone?.(results[index], spec);
      done += 1;
      options.progress?.(done / jobs.length);
    };
    if (options.startAll === false) for (const [index, job] of jobs.entries()) await loadAt(job, index);
    else for (const load of await Promise.allSettled(jobs.map(loadAt))) if ('reason' in load) throw load.reason;
    if (jobs.length === 0) options.progress?.(1);

    const keys = Array.isArray(assets) ? specs.map(({ id }) => id) : this.#isMap(assets) && Object.keys(assets);
    if (!keys) return results[0] as Result;
    if (Array.isArray(assets) && (keys.length === 0 || keys.includes(undefined))) return results as Result;
    return Object.fromEntries(keys.map((key, index) => [key, results[index]]));
  }

  cached<Result = unknown>(id: string): Result | undefined {
    return this.#cache.get(id)?.result as Result | undefined;
  }

  /** Takes ids, or the assets as they were given to `load`. What is not cached is passed over. */
  async unload(...assets: Assets[]): Promise<void> {
    const ids = assets.flatMap((each) => this.#specsOf(each)).map(({ id, src }) => id ?? src ?? '');
    await Promise.all(ids.map((id) => this.#evict(id)));
  }

  unloadAll(): Promise<void> {
    return this.unload(...this.#cache.keys());
  }

  /** Drops a task's results from the cache without unloading them, for when they are already gone. */
  forget(task: AssetTask): void {
    for (const [id, entry] of this.#cache) if (entry.task === task) this.#cache.delete(id);
  }

  #isMap(assets: Assets): assets is Record<string, Asset> {
    if (typeof assets !== 'object' || Array.isArray(assets)) return false;
    const isAsset = typeof assets.src === 'string' || typeof assets.id === 'string';
    return !isAsset && !this.#tasks.some(({ task }) => task.test(assets));
  }

  #specsOf(assets: Assets): AssetSpec[] {
    if (Array.isArray(assets)) return assets.map(specOf);
    if (!this.#isMap(assets)) return [specOf(assets)];
    return Object.entries(assets).map(([id, asset]) => ({ id, ...specOf(asset) }));
  }

  #taskFor(spec: AssetSpec): AssetTask {
    const name = spec.id ?? spec.src ?? 'with no id';
    if (spec.cache && spec.id === undefined)
      throw new RomError('INVALID', `the asset ${name} needs an id to be cached`);
    const found = this.#tasks.find(({ task }) => task.test(spec));
    if (!found) throw new RomError('UNSUPPORTED', `no task can load the asset ${name}`);
    return found.task;
  }

  async #loadOne(spec: AssetSpec, task: AssetTask, { cacheAll, signal }: LoadOptions): Promise<unknown> {
    signal?.throwIfAborted();
    const { id, src, cache = cacheAll } = spec;
    if (id !== undefined) {
      const entry = this.#cache.get(id);
      if (entry && entry.src === src) return entry.result;
      if (entry) await this.#evict(id);
    }
    const result = await task.load(spec, { loader: this, signal });
    if (cache && id !== undefined) this.#cache.set(id, { src, task, result });
    return result;
  }

  async #evict(id: string): Promise<void> {
    const entry = this.#cache.get(id);
    this.#cache.delete(id);
    await entry?.task.unload?.(entry.result);
  }
}
