import type { Env } from '../env.ts';
import { pruneHistory } from '../history/erase.ts';
import { dataKeys, seal, unseal } from './data-keys.ts';
import { pushProfile } from './push.ts';
import type { RobotRow } from './robot-row.ts';

// These keep a run within the 50 calls to D1 that the free plan allows. What is left waits an hour.
const PUSHES = 5;
const RESEALS = 100;
const PRUNE_ROUNDS = 20;

/** Runs every task even when one fails, and then reports the failures. */
async function runAll(tasks: (() => Promise<unknown>)[]): Promise<void> {
  const errors: unknown[] = [];
  for (const task of tasks) await task().catch((error) => errors.push(error));
  if (errors.length > 0) throw new AggregateError(errors, errors.join('; '));
}

async function retryPushes(env: Env): Promise<void> {
  const { results } = await env.DB.prepare(
    'SELECT id FROM robots WHERE has_object AND pushed_version < version ORDER BY revoked DESC, random() LIMIT ?',
  )
    .bind(PUSHES)
    .all<{ id: string }>();
  await runAll(results.map((robot) => () => pushProfile(env, robot.id)));
}

/** Moves what was sealed under the token secret to HUB_DATA_KEY, after which the token secret can change. */
async function reseal(env: Env): Promise<void> {
  if (!env.HUB_DATA_KEY) return;
  const [, older] = await dataKeys(env);
  if (!older) return;
  const { results } = await env.DB.prepare(
    'SELECT * FROM robots WHERE sealed_secret GLOB ?1 OR sealed_settings GLOB ?1 ORDER BY random() LIMIT ?2',
  )
    .bind(`${older.id}.*`, RESEALS)
    .all<RobotRow>();
  const updates = results.map(async ({ id, version, sealed_secret, sealed_settings }) => {
    const again = (purpose: 'secret key' | 'settings', sealed: string | null) =>
      sealed &&
      unseal(env, id, purpose, sealed).then(
        (text) => seal(env, id, purpose, text),
        () => sealed,
      );
    // Only settings are in the object's copy, so only they call for a push.
    return env.DB.prepare(
      `UPDATE robots SET sealed_secret = ?3, sealed_settings = ?4, version = version + (?4 IS NOT NULL)
       WHERE id = ?1 AND version = ?2`,
    ).bind(id, version, await again('secret key', sealed_secret), await again('settings', sealed_settings));
  });
  if (updates.length > 0) await env.DB.batch(await Promise.all(updates));
}

async function pruneRobots(env: Env): Promise<void> {
  const sweep = env.DB.prepare("SELECT after_robot_id FROM sweeps WHERE name = 'history'");
  let after = (await sweep.first<string>('after_robot_id')) ?? '';
  for (let round = 0; round < PRUNE_ROUNDS; round++) {
    const next = await pruneHistory(env, after);
    after = next ?? '';
    if (next === undefined) break;
  }
  await env.DB.prepare("REPLACE INTO sweeps VALUES ('history', ?)").bind(after).run();
}

const pruneCredentials = (env: Env) =>
  env.DB.prepare('DELETE FROM credentials WHERE hash IN (SELECT hash FROM credentials WHERE expires_at < ? LIMIT 5000)')
    .bind(Date.now())
    .run();

/** The hourly upkeep. */
export function runSchedule(env: Env): Promise<void> {
  return runAll([reseal, retryPushes, pruneRobots, pruneCredentials].map((task) => () => task(env)));
}
