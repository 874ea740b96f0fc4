import { median, pool, startWeighedHub } from './load.ts';

const TURNS = 1000;
const SAMPLES = 400;
const TARGET = 1.2;
const TEXTS = ['what time is it', 'flip a coin'];

export default async function benchGrowth() {
  const { hub, weigh, close } = await startWeighedHub();
  const [young, old] = [hub.robot('young'), hub.robot('old')];
  const talk = async (robot, turns) => {
    await pool(turns, 8, (turn) => robot.say(TEXTS[turn % 2], { hotphrase: true }));
    await hub.api(`/api/v1/robots/${robot.address.robotID}/turns?limit=1`);
  };
  try {
    await talk(young, TURNS);
    const early = await weigh({ collect: true });
    await talk(old, 10 * TURNS);
    const late = await weigh({ collect: true });
    const memoryRatio = late.total / early.total;
    console.log(`Baseline, memory after ${TURNS} turns: ${early.total.toFixed(1)} MB`);
    console.log(
      `After ${10 * TURNS} more: ${late.total.toFixed(1)} MB, ${memoryRatio.toFixed(2)} times (target: flat, within ${TARGET})`,
    );

    const times = new Map([
      [young, []],
      [old, []],
    ]);
    for (let sample = 0; sample < SAMPLES; sample++) {
      for (const [robot, ms] of times) {
        const startMs = performance.now();
        await robot.say('what time is it');
        ms.push(performance.now() - startMs);
      }
    }
    const [youngMs, oldMs] = [...times.values()].map(median);
    console.log(`Baseline, a turn of the robot with ${TURNS} turns behind it: ${youngMs.toFixed(2)} ms`);
    console.log(
      `With ${10 * TURNS}: ${oldMs.toFixed(2)} ms, ${(oldMs / youngMs).toFixed(2)} times (target: within ${TARGET})`,
    );
    return memoryRatio <= TARGET && oldMs / youngMs <= TARGET;
  } finally {
    await close();
  }
}
