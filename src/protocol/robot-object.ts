import type { Identity, Limits, RobotProfile } from './profile.ts';
import type { Trace } from './trace.ts';

/** What the gateway has established about a caller. It travels to the robot's object in `CALL_HEADER`. */
export type Call = { robotID: string; trace: Trace; origin: string } & (
  | {
      role: 'listen' | 'proactive' | 'http';
      identity: Identity;
      dialect?: 'stock' | 'shim';
      remoteAddress?: string;
      /** The subprotocol to confirm. Only a browser offers one. */
      protocol?: string;
    }
  /** `operator` is a name to show in history. */
  | { role: 'operator'; operator: string }
  | { role: 'bridge' }
);

export const CALL_HEADER = 'x-hub-call';

export interface RobotStatus {
  openSockets: number;
  limits: Limits;
  /** Since midnight UTC. */
  usedToday: { turns: number; audioSec: number; llmCalls: number };
  /** As the robot last reported them. */
  household: { id: string; firstName?: string }[];
  release?: string;
}

/** What the gateway may ask of a robot's Durable Object. Every call creates the object if there is none. */
export interface RobotObject {
  /** Sockets and the robot's own HTTP routes. The request carries a `Call`. */
  fetch(request: Request): Promise<Response>;
  /** Replaces the cached profile, and closes the sockets whose credentials it no longer admits. */
  refresh(profile: RobotProfile): Promise<void>;
  /** Closes every socket and erases all that the object holds, but for this profile. */
  revoke(profile: RobotProfile): Promise<void>;
  /** Writes the outbox to D1. Rejects if D1 is away. */
  flush(): Promise<void>;
  /** Forgets the outbox and recent launches. Call it before deleting from D1, so that nothing arrives afterwards. */
  eraseHistory(): Promise<void>;
  /** What each skill has stored for this robot, such as lists and saved games. */
  skillStorage(): Promise<Record<string, unknown>>;
  eraseSkillStorage(): Promise<void>;
  status(): Promise<RobotStatus>;
}
