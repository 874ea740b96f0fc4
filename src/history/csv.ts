import type { TurnRecord } from '../protocol/records.ts';

type Cell = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts with one of these, even after blanks. A leading apostrophe stops it. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  return `"${(FORMULA.test(cell) ? `'${cell}` : cell).replaceAll('"', '""')}"`;
}

const COLUMNS: Record<string, (turn: TurnRecord) => Cell> = {
  time: (turn) => new Date(turn.timestamp).toISOString(),
  transID: (turn) => turn.transID,
  kind: (turn) => turn.kind,
  heard: (turn) => turn.asr?.text,
  confidence: (turn) => turn.asr?.confidence,
  intent: (turn) => turn.nlu?.intent,
  entities: (turn) => turn.nlu?.entities && JSON.stringify(turn.nlu.entities),
  skill: (turn) => turn.match?.skillID,
  redirectedTo: (turn) => turn.redirect?.skillID,
  said: (turn) => turn.said,
  operator: (turn) => turn.operator,
  errorCode: (turn) => turn.error?.code,
  error: (turn) => turn.error?.message,
  abandoned: (turn) => turn.abandoned,
  totalMs: (turn) => turn.timings.total,
  sosMs: (turn) => turn.timings.sos,
  eosMs: (turn) => turn.timings.eos,
  asrMs: (turn) => turn.timings.asr,
  nluMs: (turn) => turn.timings.nlu,
  skillMs: (turn) => turn.timings.skill,
  audioMs: (turn) => turn.usage.audioMs,
  llmCalls: (turn) => turn.usage.llmCalls,
};

/** Excel reads the file as UTF-8 only if it starts with a byte-order mark. */
export const CSV_HEADER = `\uFEFF${Object.keys(COLUMNS).join(',')}\r\n`;

export function csvRow(turn: TurnRecord): string {
  const cells = Object.values(COLUMNS).map((read) => csvCell(read(turn)));
  return `${cells.join(',')}\r\n`;
}
