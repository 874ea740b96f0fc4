import { RomError } from './errors.ts';
import { type DisconnectReason, type Emit, streamReader, type Track } from './events.ts';
import { backoffMs } from './network.ts';
import { Session } from './session.ts';

const MAX_BACKOFF_MS = 15_000;

interface Options {
  address: string;
  appId: string;
  keepAliveMs: number;
  autoReconnect: boolean;
  emit: Emit;
}

/** Keeps at most one session with a robot, and starts another when it is lost. */
export class Connection {
  readonly tracks = new Map<number, Track>();
  readonly #options: Options;
  #session: Session | undefined;
  #opening: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #isWanted = false;

  constructor(options: Options) {
    this.#options = options;
  }

  get isOpen(): boolean {
    return this.#session !== undefined;
  }

  get session(): Session {
    if (!this.#session) throw new RomError('DISCONNECTED', 'there is no session with the robot');
    return this.#session;
  }

  async open(): Promise<void> {
    this.#isWanted = true;
    if (this.#session) return;
    this.#opening ??= this.#start().finally(() => {
      this.#opening = undefined;
    });
    await this.#opening;
  }

  async close(): Promise<void> {
    this.#isWanted = false;
    clearTimeout(this.#retry);
    // An attempt under way closes its own session, and reports to whoever began it.
    await (this.#session?.close() ?? this.#opening?.catch(() => {}));
  }

  async #start(): Promise<void> {
    const { emit } = this.#options;
    const session: Session = new Session({
      ...this.#options,
      onEvent: streamReader(this.tracks, emit),
      onEnd: (reason) => session === this.#session && this.#ended(reason),
    });
    await session.start();
    if (!this.#isWanted) {
      await session.close();
      throw new RomError('DISCONNECTED', 'the client was closed while it connected');
    }
    clearTimeout(this.#retry);
    this.#session = session;
    emit('ready', undefined);
  }

  #ended(reason: DisconnectReason): void {
    this.#session = undefined;
    this.tracks.clear();
    if (reason === 'lost' && this.#options.autoReconnect) this.#retryLater(0);
    this.#options.emit('disconnect', reason);
  }

  #retryLater(failures: number): void {
    clearTimeout(this.#retry);
    if (!this.#isWanted) return;
    const retry = (): Promise<void> => this.open().catch(() => this.#retryLater(failures + 1));
    this.#retry = setTimeout(retry, backoffMs(failures, MAX_BACKOFF_MS));
  }
}
