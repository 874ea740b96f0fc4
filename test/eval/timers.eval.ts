import { join } from 'node:path';
import { hear, readTable, timerSeconds } from '../parser/support.ts';

export default async function evaluateTimers(dataDir) {
  const rows = readTable(join(dataDir, 'utterances/timers.tsv'));
  const misses = rows.filter(({ text, seconds }) => {
    const { intent, entities } = hear(text);
    return intent !== 'start' || entities.domain !== 'timer' || timerSeconds(entities) !== Number(seconds);
  });
  for (const { text } of misses) console.log(`    ${text} -> ${JSON.stringify(hear(text))}`);
  console.log(`${rows.length - misses.length} of ${rows.length} timers have the right length (target: all)`);
  return rows.length > 0 && misses.length === 0;
}
