export const act = (name, data, ...decorators) => ({ type: 'command', command: { name, data }, decorators });
export const say = (text, ...decorators) => act('tts', { text }, ...decorators);
export const group = (type, ...children) => ({ type, children });
export const routineOf = (root, rest = {}) => ({ id: 'r', name: 'R', root, ...rest });
