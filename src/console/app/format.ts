const AGO_UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

export function ago(timestampMs: number, nowMs = Date.now()): string {
  const elapsedMs = nowMs - timestampMs;
  const unit = AGO_UNITS.find(([, unitMs]) => elapsedMs >= unitMs);
  if (!unit) return 'just now';
  return new Intl.RelativeTimeFormat('en').format(-Math.floor(elapsedMs / unit[1]), unit[0]);
}

export const dateAndTime = (timestampMs: number): string =>
  new Date(timestampMs).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const count = (value: number): string => Math.round(value).toLocaleString();

export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const duration = (ms: number): string => (ms < 999.5 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);

/** A turn costs a fraction of a cent, so small sums keep two significant digits. */
export const dollars = (usd: number): string =>
  `$${usd > 0 && usd < 0.1 ? usd.toLocaleString('en', { maximumSignificantDigits: 2 }) : usd.toFixed(2)}`;

/** `@be/word-of-the-day` and `homeAddress` as a person would write them. */
export function humanise(identifier: string): string {
  const words = identifier
    .replace(/^@be\/|-skill$/g, '')
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[-_]/g, ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
