import { jokes } from './jokes/index.ts';
import type { Skill } from './kit/index.ts';

/** The skills that need no outside service. */
export const PLAY_SKILLS: readonly Skill[] = [jokes];
