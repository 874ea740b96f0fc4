import { manyTurns } from '../history/records.ts';
import { startHub } from '../support/hub.ts';

const TURNS = 10_000;
const TARGET = 1.2;
const WARM_UP_ROUNDS = 15;
const ROUNDS = 100;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A hub of its own for each size, so that the whole database grows and not only one robot's share of it. */
async function hubWith(turns) {
  const hub = await startHub();
  const newestMs = Date.now();
  await hub.api('/api/v1/robots', { body: { friendlyId: 'bench' } });
  const [sql, ...values] = manyTurns('bench', turns, newestMs);
  await hub.db
    .prepare(sql)
    .bind(...values)
    .run();
  const queries = {
    'newest page': '',
    'page 90% of the way back': `cursor=${newestMs - turns * 900}_`,
    'search that finds nothing': 'q=absent',
  };
  async function time(name) {
    const startMs = performance.now();
    const { json } = await hub.api(`/api/v1/robots/bench/turns?${queries[name]}`);
    if (json.turns.length !== (name.startsWith('search') ? 0 : 50)) throw new Error(`The ${name} is wrong`);
    return performance.now() - startMs;
  }
  return { names: Object.keys(queries), time, close: hub.close };
}

export default async function historyPaging() {
  const hubs = [await hubWith(TURNS), await hubWith(TURNS * 10)];
  let held = true;
  try {
    for (const name of hubs[0].names) {
      const timesMs = [[], []];
      for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
        for (const size of round % 2 ? [0, 1] : [1, 0]) timesMs[size].push(await hubs[size].time(name));
      }
      const [small, large] = timesMs.map((times) => median(times.slice(WARM_UP_ROUNDS)));
      held &&= large / small <= TARGET;
      console.log(
        `${name}: ${large.toFixed(1)} ms with ${TURNS * 10} turns stored, ${small.toFixed(1)} ms with ${TURNS}: ` +
          `${(large / small).toFixed(2)} times (target ${TARGET}; medians of ${ROUNDS}, alternating)`,
      );
    }
  } finally {
    await Promise.all(hubs.map((hub) => hub.close()));
  }
  return held;
}
