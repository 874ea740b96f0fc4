import type { Env } from '../env.ts';
import { DAY_MS } from './days.ts';

/** D1 runs one query at a time, so each delete is kept short enough for other robots' writes to pass between. */
const DELETE_ROWS = 5000;

/** Deletes one batch of a robot's history from before a time, and says whether more may remain. */
export async function deleteSomeHistory(env: Env, robotID: string, beforeMs: number): Promise<boolean> {
  const { meta } = await env.DB.prepare(
    `DELETE FROM history WHERE robot_id = ?1 AND (type, at, id) IN (
       SELECT type, at, id FROM history WHERE robot_id = ?1 AND type IN ('turn', 'launch') AND at < ?2 LIMIT ?3)`,
  )
    .bind(robotID, beforeMs, DELETE_ROWS)
    .run();
  return meta.changes >= DELETE_ROWS;
}

export async function deleteHistory(env: Env, robotID: string, beforeMs = Number.MAX_SAFE_INTEGER): Promise<void> {
  let more = true;
  while (more) more = await deleteSomeHistory(env, robotID, beforeMs);
}

/**
 * Prunes the robots that follow `afterRobotID`: it looks at up to `robots` of them, and runs at most `deletes` deletes.
 * Returns where the next call should start, which is '' once it has reached the end.
 */
export async function pruneHistory(
  env: Env,
  afterRobotID: string,
  budget: { robots: number; deletes: number },
): Promise<string> {
  const { results } = await env.DB.prepare(
    `WITH page AS (
       SELECT id, max(erased_at, ?2 - max(transcript_days, 1) * ${DAY_MS}) AS cutoff
       FROM robots WHERE id > ?1 ORDER BY id LIMIT ?3)
     SELECT id, cutoff, EXISTS (
       SELECT 1 FROM history WHERE robot_id = page.id AND type IN ('turn', 'launch') AND at < cutoff) AS due
     FROM page ORDER BY id`,
  )
    .bind(afterRobotID, Date.now(), budget.robots)
    .all<{ id: string; cutoff: number; due: number }>();
  let deletes = 0;
  let done = afterRobotID;
  for (const { id, cutoff, due } of results) {
    for (let more = due === 1; more; more = await deleteSomeHistory(env, id, cutoff)) {
      if (deletes++ === budget.deletes) return done;
    }
    done = id;
  }
  return results.length < budget.robots ? '' : done;
}
