import { dungeon } from './dungeon/index.ts';
import { jokes } from './jokes/index.ts';
import type { Skill } from './kit/index.ts';
import { lists } from './lists/index.ts';
import { personality } from './personality/index.ts';

/** The skills that need no outside service. */
export const PLAY_SKILLS: readonly Skill[] = [jokes, personality, lists, dungeon];
