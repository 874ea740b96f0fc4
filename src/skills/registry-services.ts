import { wantsLlm } from '../llm/index.ts';
import { answer } from './answer/index.ts';
import { chat } from './chat/index.ts';
import { homeAssistant } from './home-assistant/index.ts';
import type { Skill } from './kit/index.ts';
import { report } from './report/index.ts';

/** The skills that call outside services. With no language model there is no chat, and so no fallback. */
export function serviceSkills(env: Record<string, unknown>): Skill[] {
  return [report, answer, homeAssistant, ...(wantsLlm(env) ? [chat] : [])];
}
