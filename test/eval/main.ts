import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { runParts } from '../support/run-parts.ts';

const [folder, ...only] = process.argv.slice(2);
if (!folder || !existsSync(folder)) {
  console.error(`${folder ? `No such folder: ${folder}. ` : ''}Usage: npm run eval -- DATA_DIR [PART...]`);
  process.exit(2);
}
await runParts(import.meta.dirname, '.eval.ts', only, resolve(folder));
