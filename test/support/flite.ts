// Flite, the speech synthesiser, as installed on this system.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The recogniser hears the first three best. */
export const VOICES = ['slt', 'rms', 'kal16', 'awb'];

const run = promisify(execFile);

let voiceList: Promise<string[]> | undefined;

async function listVoices() {
  const { stdout } = await run('flite', ['-lv']).catch((cause) => {
    if (cause.code !== 'ENOENT') throw cause;
    throw new Error('Test speech is made by Flite, which is not on PATH. On Debian or Ubuntu: apt install flite');
  });
  return stdout.split(/\s+/);
}

/** Resolves to a WAV file's bytes. */
export async function runFlite(text, { voice, stretch }) {
  voiceList ??= listVoices();
  // Asked for a voice that it lacks, Flite speaks in another without a word.
  if (!(await voiceList).includes(voice)) throw new Error(`This build of Flite has no voice ${voice}.`);
  const folder = await mkdtemp(join(tmpdir(), 'jibo-hub-speech-'));
  const path = join(folder, 'out.wav');
  const pace = stretch === 1 ? [] : ['--setf', `duration_stretch=${stretch}`];
  try {
    await run('flite', ['-voice', voice, ...pace, '-t', text, '-o', path]);
    return await readFile(path);
  } finally {
    await rm(folder, { recursive: true });
  }
}
