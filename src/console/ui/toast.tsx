import type { VNode } from 'preact';
import { Store, useStore } from '../app/store.ts';

const SHOWN_MS = 4000;
const message = new Store('');
let timer: number | undefined;

/** Confirms that something was done, to the eye and to a screen reader. */
export function toast(text: string): void {
  message.set(text);
  clearTimeout(timer);
  timer = setTimeout(() => message.set(''), SHOWN_MS);
}

export function Toasts(): VNode {
  const text = useStore(message);
  return (
    <div class="toasts" role="status">
      {text && <p>{text}</p>}
    </div>
  );
}
