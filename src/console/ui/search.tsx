import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const TYPING_PAUSE_MS = 250;

/** A search box, and what it holds once the typing has paused. */
export function useSearch(label: string, placeholder: string): { search: string; box: VNode } {
  const [typed, setTyped] = useState('');
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const box = (
    <input
      type="search"
      aria-label={label}
      placeholder={placeholder}
      maxLength={200}
      value={typed}
      onInput={(event) => setTyped(event.currentTarget.value)}
    />
  );
  return { search, box };
}
