import { DurableObject } from 'cloudflare:workers';
import type { Env } from '../src/env.ts';
import { errorBody } from '../src/protocol/envelope.ts';
import { messageOf } from '../src/protocol/errors.ts';
import { createLog } from '../src/protocol/log.ts';
import type { Manifest } from '../src/protocol/manifest.ts';
import type { ParseRequest } from '../src/protocol/parser-api.ts';
import type { LaunchQuery } from '../src/protocol/proactive-rules.ts';
import type { RobotProfile } from '../src/protocol/profile.ts';
import type { HistoryEntry, LaunchRecord } from '../src/protocol/records.ts';
import type { CommandResult, RemoteCommand } from '../src/protocol/remote.ts';
import type { NluResult } from '../src/protocol/results.ts';
import {
  CALL_HEADER,
  type Call,
  type Caller,
  type Outcome,
  type RobotObject,
  type RobotStatus,
} from '../src/protocol/robot-object.ts';
import { findLaunches } from '../src/turn/proactive/history-rules.ts';
import { Ledger } from './ledger.ts';
import { RemoteDesk } from './remote-desk.ts';
import { parseText, serve } from './robot-calls.ts';
import type { RobotParts } from './robot-services.ts';
import { closeSocket } from './sockets.ts';
import { TakeoverDesk } from './takeover-desk.ts';
import { REVOKED, TurnSockets } from './turn-sockets.ts';

/** One robot. This class only routes events to the parts that deal with them. */
export class Robot extends DurableObject<Env> implements RobotObject {
  readonly #ledger: Ledger;
  readonly #parts: RobotParts;
  readonly #turns: TurnSockets;
  readonly #desk: RemoteDesk;

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    this.#ledger = new Ledger(ctx, env, (turn) => this.#desk.announce(turn));
    const takeoverDesk = new TakeoverDesk(ctx, this.#ledger);
    this.#parts = { env, ledger: this.#ledger, takeover: takeoverDesk.takeover };
    this.#desk = new RemoteDesk(ctx, env, takeoverDesk);
    this.#turns = new TurnSockets(this.#parts);
  }

  override async fetch(request: Request): Promise<Response> {
    const call: Call = JSON.parse(decodeURIComponent(request.headers.get(CALL_HEADER) ?? ''));
    if (call.role !== 'operator' && call.role !== 'bridge') return this.#turns.open(request, call);
    const { revoked } = await this.#ledger.profiles.get(call.robotID);
    return revoked ? Response.json(errorBody(REVOKED), { status: 401 }) : this.#desk.open(request, call);
  }

  override webSocketMessage(socket: WebSocket, frame: string | ArrayBuffer): void {
    this.#desk.message(socket, frame);
  }

  override webSocketClose(socket: WebSocket): void {
    this.#desk.closed(socket);
    closeSocket(socket);
  }

  override webSocketError(socket: WebSocket): void {
    this.webSocketClose(socket);
  }

  override async alarm(): Promise<void> {
    this.#ledger.memory.pruneLaunches();
    const fault = await this.#ledger.outbox.onAlarm();
    const trace = { transID: 'none', robotID: this.#ledger.profile.robotID, loggingConfig: '{}' };
    if (fault) createLog('Hub', trace, this.env.HUB_LOG_LEVEL).warn('history delayed', { message: messageOf(fault) });
  }

  parse(caller: Caller, request: ParseRequest): Promise<Outcome<NluResult>> {
    return serve(this.#parts, caller, { counted: true }, (services) => parseText(this.#parts, services, request));
  }

  report(caller: Caller, entry: HistoryEntry): Promise<Outcome<null>> {
    return serve(this.#parts, caller, { counted: true }, () => {
      this.#ledger.record([entry]);
      return null;
    });
  }

  launches(caller: Caller, query: LaunchQuery): Promise<Outcome<LaunchRecord[]>> {
    return serve(this.#parts, caller, { counted: false }, (services) => findLaunches(services.launches(), query));
  }

  manifests(caller: Caller): Promise<Outcome<Manifest[]>> {
    return serve(this.#parts, caller, { counted: false }, (services) => services.skills());
  }

  async refresh(profile: RobotProfile): Promise<void> {
    this.#ledger.profiles.set(profile);
    this.#turns.enforce();
    if (!profile.revoked) await this.#desk.checkPasses();
  }

  async revoke(profile: RobotProfile): Promise<void> {
    await this.refresh(profile);
    this.#desk.closeAll();
    this.#parts.takeover.drop();
    await this.#ledger.eraseAll();
  }

  flush(): Promise<void> {
    return this.#ledger.outbox.flush();
  }

  eraseHistory(): Promise<void> {
    this.#ledger.memory.eraseHistory();
    return this.#ledger.outbox.erase();
  }

  async skillStorage(): Promise<Record<string, unknown>> {
    return this.#ledger.memory.allStorage();
  }

  async eraseSkillStorage(): Promise<void> {
    this.#ledger.memory.eraseStorage();
  }

  async status(): Promise<RobotStatus> {
    const { allowance, quota, memory } = this.#ledger;
    const { dailySpendUsd: _spend, ...limits } = allowance;
    const { turns, audioMs, llmCalls } = quota.usage;
    const usedToday = { turns, audioSec: Math.round(audioMs / 1000), llmCalls };
    return { openSockets: this.#turns.count, limits, usedToday, ...memory.household };
  }

  command(robotID: string, command: RemoteCommand, operator: string): Promise<CommandResult> {
    return this.#desk.command(robotID, command, operator);
  }

  checkPasses(): Promise<void> {
    return this.#desk.checkPasses();
  }
}
