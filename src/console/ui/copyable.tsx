import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Icon } from './icon.tsx';
import { toast } from './toast.tsx';

/** A key, link or command to take elsewhere. */
export function Copyable({ label, text }: { label: string; text: string }): VNode {
  const code = useRef<HTMLElement>(null);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      toast('Copied.');
    } catch {
      // A page served over plain HTTP has no clipboard.
      if (code.current) getSelection()?.selectAllChildren(code.current);
      toast('It is selected. Copy it with your keyboard or menu.');
    }
  };
  return (
    <figure class="copyable" aria-label={label}>
      <figcaption>{label}</figcaption>
      <div>
        <code ref={code}>{text}</code>
        <button type="button" class="quiet round" aria-label={`Copy: ${label}`} onClick={copy}>
          <Icon name="copy" />
        </button>
      </div>
    </figure>
  );
}
