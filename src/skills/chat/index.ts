import { defineSkill, type Flow, flow } from '../kit/index.ts';
import { apologise, conversation } from './conversation.ts';
import launch from './launch.rule';

const talk: Flow = flow({ steps: { talk: { subflow: conversation, next: apologise } } });

const traits = {
  id: 'chat',
  name: 'Conversation',
  description: "Talks with the hub's language model about whatever no other skill takes.",
  grammars: { launch },
};

export const chat = defineSkill({ ...traits, intents: { requestChat: talk }, fallback: talk });

/** Has no fallback, so that the robot deals with a request that nothing understood. */
export const chatWithNoModel = defineSkill({
  ...traits,
  intents: {
    requestChat: (turn) =>
      turn.say(
        'For a long talk, whoever runs my hub has to give it a language model. Until then, ask me anything short!',
      ),
  },
});
