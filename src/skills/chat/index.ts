import { defineSkill, type Flow, flow } from '../kit/index.ts';
import { apologise, conversation } from './conversation.ts';
import launch from './launch.rule';

const talk: Flow = flow({ steps: { talk: { subflow: conversation, next: apologise } } });

export const chat = defineSkill({
  id: 'chat',
  name: 'Conversation',
  description: "Talks with the hub's language model about whatever no other skill takes.",
  grammars: { launch },
  intents: { requestChat: talk },
  fallback: talk,
});
