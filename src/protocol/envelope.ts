export interface Envelope<Type extends string, Data> {
  type: Type;
  msgID: string;
  ts: number;
  data: Data;
}

export function envelope<Type extends string, Data>(type: Type, data: Data, ts = Date.now()): Envelope<Type, Data> {
  return { type, msgID: crypto.randomUUID(), ts, data };
}

/** The body of every HTTP error on the robot-facing and service routes. */
export function errorBody(message: string, code?: string): Envelope<'ERROR', { message: string }> & { final: true } {
  return { ...envelope('ERROR', { message, code }), final: true };
}
