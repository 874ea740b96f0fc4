import type { Env } from '../env.ts';

/** A row of `robots`. The migration explains the columns. */
export interface RobotRow {
  id: string;
  owner_id: string | null;
  name: string | null;
  created_at: number;
  seen_at: number | null;
  revoked: number;
  not_before: number | null;
  erased_at: number;
  has_object: number;
  version: number;
  pushed_version: number;
  access_key_id: string | null;
  sealed_secret: string | null;
  url_key_id: string | null;
  url_key_at: number | null;
  dialect: 'stock' | 'shim';
  transcript_days: number;
  shared: number;
  limits: string;
  proactive: string | null;
  setting_names: string;
  sealed_settings: string | null;
}

/** Finds tombstones too. */
export function findRobot(env: Env, robotID: string): Promise<RobotRow | null> {
  return env.DB.prepare('SELECT * FROM robots WHERE id = ?').bind(robotID).first<RobotRow>();
}

/** The account that a robot's credentials name. It is the robot's own, so skills cannot link a household's robots. */
export const identityOf = (robot: RobotRow) => ({ robotID: robot.id, accountID: robot.id });
