import { wantsLlm } from '../llm/index.ts';
import { answer } from './answer/index.ts';
import { chat, chatWithNoModel } from './chat/index.ts';
import { homeAssistant } from './home-assistant/index.ts';
import type { Skill } from './kit/index.ts';
import { report } from './report/index.ts';

/** The skills that call outside services. */
export function serviceSkills(env: Record<string, unknown>): Skill[] {
  return [report, answer, homeAssistant, wantsLlm(env) ? chat : chatWithNoModel];
}
