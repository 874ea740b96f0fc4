import type { NluResult } from '../../protocol/results.ts';
import { humanise, plural } from '../app/format.ts';

/** What he does about a result that a real robot would handle with its own software. */
export interface Reaction {
  esml?: string;
  headline?: string;
  /** Tells the person what a real robot would have done. */
  note?: string;
  /** Rules to listen with next. */
  ask?: string[];
  /** Starts the timer, or with null cancels it. */
  timerSec?: number | null;
  volume?: number;
  angleDeg?: number;
  sleep?: true;
}

export interface Situation {
  now: Date;
  timer?: { lengthSec: number; endsAtMs: number };
  /** From 1 to 10. */
  volume: number;
}

const TIMER_QUESTION = 'clock/timer_set_value';
const MAX_TIMER_SEC = 86_400;

const WOULD: Record<string, string> = {
  '@be/clock': 'answer with his own clock',
  '@be/main-menu': 'open his menu',
  '@be/gallery': 'open his photo gallery',
  '@be/create': 'take a photo',
  '@be/radio': 'open his radio',
  '@be/settings': 'show his settings',
  '@be/greetings': 'greet you in his own words',
  '@be/introductions': 'learn your face and voice',
  '@be/who-am-i': 'try to recognise you',
  '@be/exercise': 'lead some yoga',
  '@be/hue-control': 'work your Hue lights',
  '@be/friendly-tips': 'suggest things to ask him',
};

/** The robot's grammars write an empty slot as "null". */
function slot({ entities }: NluResult, name: string): string {
  const value = String(entities?.[name] ?? 'null');
  return value === 'null' ? '' : value;
}

function spokenLength(totalSec: number): string {
  const parts = { hour: Math.floor(totalSec / 3600), minute: Math.floor(totalSec / 60) % 60, second: totalSec % 60 };
  const said = Object.entries(parts).flatMap(([unit, value]) => (value > 0 ? [plural(value, unit)] : []));
  return new Intl.ListFormat('en').format(said) || 'no time';
}

function timerReaction(nlu: NluResult, { now, timer }: Situation): Reaction {
  if (nlu.intent === 'cancel') return { esml: 'Okay, never mind.' };
  const start = (timerSec: number): Reaction => ({ esml: `Timer set for ${spokenLength(timerSec)}.`, timerSec });
  if (['stop', 'query', 'restart'].includes(nlu.intent ?? '')) {
    if (!timer) return { esml: 'There is no timer running.' };
    if (nlu.intent === 'stop') return { esml: 'Timer cancelled.', timerSec: null };
    if (nlu.intent === 'restart') return start(timer.lengthSec);
    return { esml: `There is ${spokenLength(Math.ceil((timer.endsAtMs - now.getTime()) / 1000))} to go.` };
  }
  const lengthSec = ['hours', 'minutes', 'seconds'].reduce(
    (sum, unit) => sum * 60 + (Number.parseInt(slot(nlu, unit), 10) || 0),
    0,
  );
  if (lengthSec > MAX_TIMER_SEC) return { esml: 'I can only time up to a day.' };
  return lengthSec > 0 ? start(lengthSec) : { esml: 'For how long?', ask: [TIMER_QUESTION] };
}

function clockReaction(nlu: NluResult, { now }: Situation): Reaction | undefined {
  if (slot(nlu, 'domain') === 'alarm') {
    const time = `${slot(nlu, 'time')} ${slot(nlu, 'ampm')}`.trim();
    const verb = { set: 'set', delete: 'cancel', edit: 'change' }[nlu.intent ?? ''] ?? 'tell you about';
    return { note: `A real Jibo would ${verb} his alarm${time && ` (${time})`}.` };
  }
  const place = slot(nlu, 'city') || slot(nlu, 'state') || slot(nlu, 'country');
  if (place) return { note: `A real Jibo would read his clock for ${humanise(place)}.` };
  if (nlu.intent === 'askForTime') {
    const time = now.toLocaleTimeString('en', { timeStyle: 'short' });
    return { esml: `It's ${time}.`, headline: time };
  }
  if (nlu.intent !== 'askForDate' && nlu.intent !== 'askForDay') return undefined;
  const date = now.toLocaleDateString('en', { weekday: 'long', month: 'long', day: 'numeric' });
  return { esml: `It's ${date}.`, headline: date };
}

function commandReaction(nlu: NluResult, { volume }: Situation): Reaction | undefined {
  const setVolume = (wanted: number): Reaction => {
    const level = Math.max(1, Math.min(10, wanted));
    return { volume: level, esml: `Volume ${level}.` };
  };
  switch (nlu.intent) {
    case 'stop':
      return { note: 'He stops.' };
    case 'sleep':
      return { note: 'He goes to sleep. Talk to him to wake him.', sleep: true };
    case 'volumeUp':
      return setVolume(volume + 2);
    case 'volumeDown':
      return setVolume(volume - 2);
    case 'volumeToValue':
      return setVolume(Number(slot(nlu, 'volumeLevel')) || 0);
    case 'overHere':
      return { note: 'He looks at you.', angleDeg: 0 };
    case 'turnAway':
      return { note: 'He looks away.', angleDeg: 90 };
    case 'turnAround':
      return { note: 'A real Jibo would spin round.', esml: "<anim cat='dance'/>" };
    default:
      return undefined;
  }
}

/** `skillID` is the on-robot skill that the hub matched, if it matched one. */
export function react(nlu: NluResult, skillID: string | undefined, situation: Situation): Reaction {
  if (slot(nlu, 'domain') === 'timer' || nlu.rules.includes(TIMER_QUESTION)) return timerReaction(nlu, situation);
  if (!skillID)
    return (
      commandReaction(nlu, situation) ?? {
        esml: "<anim cat='confused' nonBlocking='true'/>Sorry, I don't know that one.",
      }
    );
  const note = `A real Jibo would ${WOULD[skillID] ?? `open “${humanise(skillID)}”`}.`;
  if (skillID === '@be/greetings')
    return {
      esml: `<anim cat='happy' nonBlocking='true'/>${/bye|night/i.test(nlu.intent ?? '') ? 'See you!' : 'Hello!'}`,
      note,
    };
  return (skillID === '@be/clock' && clockReaction(nlu, situation)) || { note };
}
