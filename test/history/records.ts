export function turn(robotID, changes = {}) {
  return {
    id: crypto.randomUUID(),
    robotID,
    transID: 'tid-1',
    timestamp: Date.now(),
    kind: 'text',
    asr: { text: 'tell me a joke', confidence: 1 },
    nlu: { intent: 'joke', entities: { topic: 'penguins' }, rules: ['launch'] },
    match: { skillID: 'jokes', launch: true, onRobot: false },
    said: 'Knock knock',
    timings: { total: 40 },
    usage: { audioMs: 0, llmCalls: 0 },
    ...changes,
  };
}

export const turnEntry = (robotID, changes) => ({ type: 'turn', record: turn(robotID, changes) });

export const launchEntry = (robotID, changes) => ({
  type: 'launch',
  record: {
    id: crypto.randomUUID(),
    robotID,
    timestamp: Date.now(),
    sessionID: 's',
    skillID: 'jokes',
    intent: 'joke',
    personIDs: [],
    payload: { topic: 'penguins' },
    ...changes,
  },
});

/** SQL and values that store `count` turns a second apart, the newest at `newestMs`. */
export const manyTurns = (robotID, count, newestMs) => [
  `WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < ?2)
   INSERT INTO history SELECT ?1, 'turn', ?3 - i * 1000, 'n' || i, 'tell me a joke number' || i || '.',
     json_set(?4, '$.id', 'n' || i, '$.timestamp', ?3 - i * 1000) FROM n`,
  robotID,
  count,
  newestMs,
  JSON.stringify(turn(robotID)),
];
