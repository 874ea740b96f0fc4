import { questionRules, spokenWords } from '../../protocol/jcp.ts';
import type { HubMessage, ListenResult } from '../../protocol/messages.ts';
import type { Match } from '../../protocol/results.ts';

const INDENT = ' '.repeat(26);

const describeMatch = (match: Match | null | undefined): string =>
  match ? `${match.skillID} (${match.onRobot ? 'on the robot' : 'in the cloud'})` : 'none; the robot deals with it';

function describeResult({ asr, nlu, match }: ListenResult): string[] {
  const entities = Object.entries(nlu.entities ?? {}).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return [
    `heard  ${JSON.stringify(asr.text)}${asr.annotation ? ` (${asr.annotation})` : ''}`,
    `intent ${nlu.intent === null ? 'none' : [nlu.intent, ...entities, `by rule ${nlu.rules.join(', ')}`].join('  ')}`,
    `skill  ${describeMatch(match)}`,
  ];
}

function details(message: HubMessage): string[] {
  switch (message.type) {
    case 'LISTEN':
      return describeResult(message.data);
    case 'TURN_RESULT':
      return describeResult(message.data.result);
    case 'SKILL_ACTION': {
      const rules = questionRules(message.data.action);
      const says = `says   ${JSON.stringify(spokenWords(message.data.action))}`;
      return rules ? [says, `listens with ${rules.join(', ')}`] : [says];
    }
    case 'SKILL_REDIRECT':
    case 'PROACTIVE':
      return [`skill  ${describeMatch(message.data.match)}`];
    case 'ERROR':
      return [`${message.data.code}: ${message.data.message}`];
    default:
      return [];
  }
}

/** One message for a terminal. Control characters go, since the text is a skill's or a stranger's. */
export function describeMessage(message: HubMessage, atMs: number): string {
  const { total: _total, ...parts } = message.timings ?? {};
  const timings = Object.entries(parts).map(([name, ms]) => `${name} ${ms} ms`);
  const lines = [...details(message), ...(timings.length > 0 ? [`took   ${timings.join(', ')}`] : [])];
  const [first = '', ...rest] = lines;
  const head = `${String(Math.round(atMs)).padStart(6)} ms  ${String(message.type).padEnd(15)}${first}`;
  return [head.trimEnd(), ...rest.map((line) => INDENT + line)].map((line) => line.replace(/\p{Cc}/gu, '')).join('\n');
}
