import type { Manifest } from '../protocol/manifest.ts';
import type { Skill } from './kit/index.ts';
import { PLAY_SKILLS } from './registry-play.ts';
import { serviceSkills } from './registry-services.ts';

/** The cloud skills that this hub has, given its settings. Where two take an intent equally well, the first wins. */
export function builtInSkills(env: Record<string, unknown>): Skill[] {
  return [...PLAY_SKILLS, ...serviceSkills(env)];
}

export function builtInManifests(env: Record<string, unknown>): Manifest[] {
  return builtInSkills(env).map((skill) => skill.manifest);
}
