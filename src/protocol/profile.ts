import type { Manifest } from './manifest.ts';

/** Who a verified credential says the caller is. `robotID` names the Durable Object. */
export interface Identity {
  robotID: string;
  accountID: string;
  /** Absent where the credential does not say, which counts as older than any revocation. */
  issuedAtMs?: number;
}

export interface Limits {
  turnsPerMinute: number;
  turnsPerDay: number;
  audioSecPerDay: number;
  llmCallsPerDay: number;
  sockets: number;
}

export interface ProactivePolicy {
  /** Unprompted launches in one of the robot's local days. 0 turns them off. */
  dailyCap: number;
  /** Robot-local `HH:MM`. The span may cross midnight. */
  quietHours: { from: string; to: string } | null;
}

/** What a robot's object needs to know of the fleet. D1 is the source; the object keeps a copy for warm turns. */
export interface RobotProfile {
  robotID: string;
  /** Nothing gets in, until the robot is enrolled again. */
  revoked: boolean;
  /** Credentials issued up to this time are refused. */
  notBeforeMs: number | null;
  /** The default for sockets that carry no `?dialect=`. */
  dialect: 'stock' | 'shim';
  /** 0 keeps no words at all. */
  transcriptDays: number;
  /** The operator's exceptions to the hub-wide limits. */
  limits: Partial<Limits>;
  proactive: ProactivePolicy;
  /** Outside skills that the owner has enabled, each with what the owner allows it. */
  skills: Manifest[];
  /** The names of the settings that have a value, for anyone, by skill. */
  settingNames: Record<string, string[]>;
  /** Every skill's settings, encrypted. Read them with `settingsFor` in `src/fleet`. */
  sealedSettings: string | null;
}

export function defaultProfile(robotID: string): RobotProfile {
  return {
    robotID,
    revoked: false,
    notBeforeMs: null,
    dialect: 'stock',
    transcriptDays: 30,
    limits: {},
    proactive: { dailyCap: 12, quietHours: { from: '22:00', to: '06:00' } },
    skills: [],
    settingNames: {},
    sealedSettings: null,
  };
}

export function admits(profile: RobotProfile, { issuedAtMs = 0 }: Identity): boolean {
  return !profile.revoked && (profile.notBeforeMs === null || issuedAtMs > profile.notBeforeMs);
}
