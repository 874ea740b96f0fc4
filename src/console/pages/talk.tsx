import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { href } from '../app/route.ts';
import { useStore } from '../app/store.ts';
import { ownJibo, preferences } from '../jibo/own-jibo.ts';
import { Stage } from '../jibo/stage.tsx';
import type { VirtualJibo } from '../jibo/virtual-jibo.ts';
import { chooseVoice } from '../jibo/voice.ts';
import { Checkbox, TaskButton, TextField } from '../ui/form.tsx';
import { Page } from '../ui/layout.tsx';

const SUGGESTIONS = [
  'Tell me a joke',
  'What time is it?',
  'Flip a coin',
  'Set a timer for ten seconds',
  'What’s the weather in Lisbon?',
  'Play the dungeon game',
  'Dance',
];
const SUGGESTIONS_MID_TALK = 2;
const SPEAKERS = { you: 'You: ', jibo: 'Jibo: ', note: '', problem: 'Problem: ' };

function Conversation({ jibo }: { jibo: VirtualJibo }): VNode {
  const { lines } = useStore(jibo.body);
  const untried = SUGGESTIONS.filter((text) => !lines.some((line) => line.text === text));
  const suggest = (text: string, chip: HTMLElement): void => {
    // The chip is about to go, and the keyboard's place would go with it.
    chip.parentElement?.focus({ preventScroll: true });
    jibo.hush();
    jibo.type(text);
  };
  return (
    <section class="card conversation" aria-label="Conversation">
      <h2>Conversation</h2>
      {lines.length === 0 && (
        <p class="muted">He talks to this hub the way a real robot does. Try one of these, or ask your own.</p>
      )}
      {/* The caption already announces each line. */}
      <div role="log" aria-live="off" aria-label="What has been said">
        <ol>
          {lines.map(({ id, from, text }) => (
            <li key={id} class={from}>
              <p>
                <span class="unseen">{SPEAKERS[from]}</span>
                {text}
              </p>
            </li>
          ))}
        </ol>
      </div>
      <footer class="row" tabIndex={-1}>
        {(lines.length === 0 ? untried : untried.slice(0, SUGGESTIONS_MID_TALK)).map((text) => (
          <button key={text} type="button" class="chip" onClick={(event) => suggest(text, event.currentTarget)}>
            {text}
          </button>
        ))}
      </footer>
    </section>
  );
}

function useVoiceHint(): string {
  const [voice, setVoice] = useState(chooseVoice);
  useEffect(() => {
    const update = (): void => setVoice(chooseVoice());
    globalThis.speechSynthesis?.addEventListener('voiceschanged', update);
    return () => globalThis.speechSynthesis?.removeEventListener('voiceschanged', update);
  }, []);
  if (!voice) return 'This browser has no English voice, so he will use captions alone.';
  return voice.localService
    ? `With “${voice.name}”, a voice on this device.`
    : `With “${voice.name}”, an online voice: your browser sends his words to its maker.`;
}

async function locate(): Promise<void> {
  const { coords } = await new Promise<GeolocationPosition>((resolve, reject) => {
    const refuse = (): void => reject(new Error('The browser would not say where you are. Type your town instead.'));
    navigator.geolocation.getCurrentPosition(resolve, refuse, { timeout: 20_000 });
  });
  // Two decimals are about a kilometre, which is enough for the weather.
  preferences.patch({
    coordinates: { lat: Number(coords.latitude.toFixed(2)), lng: Number(coords.longitude.toFixed(2)) },
  });
}

function Preferences(): VNode {
  const { name, city, coordinates, muted } = useStore(preferences);
  return (
    <details class="card fold">
      <summary>
        <div>
          <h2>Your name, your town and his voice</h2>
          <p class="muted">All optional. They stay in this browser, and go to the hub with each turn.</p>
        </div>
      </summary>
      <div class="stack">
        <div class="fields">
          <TextField
            label="Your first name"
            maxLength={100}
            value={name}
            onChange={(value) => preferences.patch({ name: value })}
          />
          <TextField
            label="Your town"
            hint="For the weather."
            maxLength={100}
            value={city}
            onChange={(value) => preferences.patch({ city: value })}
          />
        </div>
        <div class="row">
          <TaskButton onClick={async () => (coordinates ? preferences.patch({ coordinates: null }) : locate())}>
            {coordinates ? `Forget my position (${coordinates.lat}, ${coordinates.lng})` : 'Use my position'}
          </TaskButton>
        </div>
        <Checkbox
          label="Speak aloud"
          hint={useVoiceHint()}
          value={!muted}
          onChange={(on) => preferences.patch({ muted: !on })}
        />
      </div>
    </details>
  );
}

export function TalkPage(): VNode {
  const jibo = ownJibo();
  return (
    <Page
      title="Talk to Jibo"
      lead={
        <>
          A virtual Jibo, so that you can try the hub with no robot. <a href={href('enrol')}>Connect a real one</a>
        </>
      }
    >
      <div class="talk">
        <Stage jibo={jibo} />
        <Conversation jibo={jibo} />
      </div>
      <Preferences />
    </Page>
  );
}
