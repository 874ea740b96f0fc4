import type { Skill } from './kit/index.ts';

/** The skills that call outside services. */
export function serviceSkills(_env: Record<string, unknown>): Skill[] {
  return [];
}
