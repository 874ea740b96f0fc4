import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Icon } from '../ui/icon.tsx';
import type { VirtualJibo } from './virtual-jibo.ts';

/** A shorter press is a tap, which leaves the microphone on until the person stops speaking or taps again. */
const HOLD_MS = 400;

const isPressKey = ({ key }: KeyboardEvent): boolean => key === ' ' || key === 'Enter';

export function TalkButton({ jibo, listening }: { jibo: VirtualJibo; listening: boolean }): VNode {
  const press = useRef<{ atMs: number; wasListening: boolean } | undefined>(undefined);
  const down = (): void => {
    if (press.current) return;
    press.current = { atMs: performance.now(), wasListening: listening };
    if (!listening) jibo.listen();
  };
  const up = (): void => {
    if (press.current && (press.current.wasListening || performance.now() - press.current.atMs > HOLD_MS))
      jibo.stopListening();
    press.current = undefined;
  };
  const onKey = (handle: () => void) => (event: KeyboardEvent) => {
    if (!isPressKey(event)) return;
    event.preventDefault();
    handle();
  };
  return (
    <button
      type="button"
      class="primary hold"
      aria-pressed={listening}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        down();
      }}
      onLostPointerCapture={up}
      onKeyDown={onKey(down)}
      onKeyUp={onKey(up)}
      onBlur={up}
      onContextMenu={(event) => event.preventDefault()}
      // A screen reader sends only a click, with no count.
      onClick={({ detail }) => {
        if (detail !== 0) return;
        down();
        up();
      }}
    >
      <Icon name="microphone" />
      {listening ? 'Listening…' : 'Hold to talk'}
    </button>
  );
}
