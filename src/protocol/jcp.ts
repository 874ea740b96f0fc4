import { spokenText } from './esml.ts';

/** One prompt: what the robot says, what it shows meanwhile, and whether it then listens. */
export interface Slim {
  id?: string;
  type: 'SLIM';
  config: {
    play: { id?: string; type?: 'PLAY'; esml: string; autoRuleConfig?: boolean; meta?: Record<string, string> };
    listen?: { id?: string; type?: 'LISTEN'; contexts: string[] };
    display?: Display;
  };
}

/** The robot reads only `view.context`. */
export interface Display {
  view: { context: { type: string; data: Record<string, unknown>; [key: string]: unknown }; [key: string]: unknown };
  [key: string]: unknown;
}

export type Impact = 'NONE' | `${'LOW' | 'MEDIUM' | 'HIGH'}_${'POS' | 'NEG'}`;

export type JcpNode =
  | Slim
  | { id?: string; type: 'SEQUENCE'; children: JcpNode[] }
  | { id?: string; type: 'PARALLEL'; succeedOnFirst: boolean; children: JcpNode[] }
  | { id?: string; type: 'SET_PRESENT_PERSON'; looperId: string; source: string; confidence: number }
  | { id?: string; type: 'IMPACT_EMOTION'; valence: Impact; confidence: Impact };

export interface Action {
  type: 'JCP';
  config: { version: string; jcp: JcpNode };
}

export const jcpAction = (jcp: JcpNode, version = '1.0.0'): Action => ({ type: 'JCP', config: { version, jcp } });

/** Says something and, given rule names, listens for the answer. */
export function slim(esml: string, contexts?: string[]): Slim {
  return {
    type: 'SLIM',
    config: { play: { type: 'PLAY', esml }, ...(contexts && { listen: { type: 'LISTEN', contexts } }) },
  };
}

export function slimsOf(node: JcpNode): Slim[] {
  if (node.type === 'SLIM') return [node];
  return 'children' in node ? node.children.flatMap(slimsOf) : [];
}

export function spokenWords(action: Action): string {
  return slimsOf(action.config.jcp)
    .map((prompt) => spokenText(prompt.config.play.esml))
    .filter(Boolean)
    .join(' ');
}

/** The rules that the robot will listen with after this action, if it ends on a question. */
export function questionRules(action: Action): string[] | undefined {
  return slimsOf(action.config.jcp).at(-1)?.config.listen?.contexts;
}
