import { vi } from 'vitest';

/** Polls until `check` stops throwing. Unlike `expect.poll`, it is safe in concurrent tests. */
export const eventually = (check, timeoutMs = 20_000) => vi.waitFor(check, { timeout: timeoutMs, interval: 10 });
