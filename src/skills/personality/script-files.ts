import { type Esml, esml, markup } from '../kit/index.ts';

/**
 * Script files are blocks with a blank line between them. Lines that start with `?` say what is heard, and the others
 * are replies in ESML. A reply may open with an animation, as `[happy]` or `[emoji heart]`, and may hold `{name}`.
 */
export interface Block {
  heard: string[];
  replies: string[];
}

export function readBlocks(text: string): Block[] {
  return text
    .trim()
    .split(/\n\s*\n/)
    .map((block) => {
      const lines = block.split('\n').map((line) => line.trim());
      return {
        heard: lines.filter((line) => line.startsWith('?')).map((line) => line.slice(1).trim()),
        replies: lines.filter((line) => !line.startsWith('?')),
      };
    });
}

const NAME = '{name}';

export const needsName = (reply: string): boolean => reply.includes(NAME);

export function toSpeech(reply: string, name = ''): Esml {
  const [opening = '', category, filter] = /^\[([\w-]+) ?([\w-]+)?\]/.exec(reply) ?? [];
  const filterAttribute = filter ? ` filter='${filter}'` : '';
  const animation = category ? `<anim cat='${category}'${filterAttribute} nonBlocking='true'/>` : '';
  return markup(animation + reply.slice(opening.length).replaceAll(NAME, () => esml`${name}`.source));
}
