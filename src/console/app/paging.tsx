import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { TaskButton } from '../ui/form.tsx';
import { type Loading, useLoad } from './async.ts';

interface Slice {
  cursor: string | null;
}

/** The pages of a list that have been asked for so far, and the button that asks for the next. */
export function usePages<T extends Slice>(
  load: (cursor?: string) => Promise<T>,
  inputs: unknown[],
): Loading<T[]> & { more: VNode | null } {
  const first = useLoad(() => load(), inputs);
  const [later, setLater] = useState<{ after?: T; pages: T[] }>({ pages: [] });
  const data = first.data && [first.data, ...(later.after === first.data ? later.pages : [])];
  const cursor = data?.at(-1)?.cursor;
  const more = cursor ? (
    <div class="row">
      <TaskButton onClick={async () => setLater({ after: first.data, pages: [...data.slice(1), await load(cursor)] })}>
        Show more
      </TaskButton>
    </div>
  ) : null;
  return { ...first, data, more };
}
