export const DAY_MS = 86_400_000;

/** Whole UTC days since the epoch. */
export const dayOf = (timeMs: number): number => Math.floor(timeMs / DAY_MS);

/** The oldest history that is kept. With transcripts off, records without words last one day, for finding faults. */
export const keptSince = (transcriptDays: number): number => Date.now() - Math.max(transcriptDays, 1) * DAY_MS;
