import type { Env } from '../env.ts';
import { pruneHistory } from '../history/erase.ts';

export async function runSchedule(env: Env): Promise<void> {
  await pruneHistory(env, '', { robots: 5000, deletes: 30 });
}
