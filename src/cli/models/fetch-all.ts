import { DIST_DIR } from '../build/build.ts';
import { ensureModel, modelDir, type Report } from './cache.ts';
import { MOONSHINE, SILERO } from './catalogue.ts';
import { writeVadFiles } from './vad-files.ts';

export async function fetchModels(report: Report): Promise<void> {
  await ensureModel(SILERO, report);
  await writeVadFiles(DIST_DIR, report);
  await ensureModel(MOONSHINE, report);
  report(`The models are ready in ${modelDir()}.`);
}
