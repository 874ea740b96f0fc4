import { defineSkill } from '../../src/skills/kit/index.ts';
import { converse } from '../../src/skills/testing/index.ts';
import { checkPlayable } from '../support/playback.ts';

/** A skill with one handler, which `tap('go')` launches. */
export const skillOf = (handler, more = {}) => defineSkill({ id: 'trial', intents: { go: handler }, ...more });

/** A conversation in which every action must be playable. */
export function talkTo(skill, options) {
  const chat = converse(skill, options);
  const checked =
    (method) =>
    async (...args) => {
      const reply = await chat[method](...args);
      return { ...reply, slims: reply.redirect ? [] : checkPlayable(reply.message) };
    };
  return {
    ...Object.fromEntries(['say', 'tap', 'silence', 'trigger'].map((method) => [method, checked(method)])),
    get storage() {
      return chat.storage;
    },
  };
}

export const firstReply = (handler, more, options) => talkTo(skillOf(handler, more), options).tap('go');
