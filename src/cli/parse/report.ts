import { PASS_MARK } from '../../parser/cues/score.ts';
import type { Explanation } from '../../parser/index.ts';
import type { ParseReply } from '../../protocol/parser-api.ts';

interface Summary extends ParseReply {
  words: string;
  why: string;
  matches: { grammar: string; rule: string; intent: string | null; score: number }[];
  warnings: string[];
}

const round = (score: number): number => Math.round(score * 10) / 10;

function reason({ candidates: [best, next], paraphrase, fullScore }: Explanation): string {
  if (paraphrase) {
    const grammars = best ? `${best.entry.source} matched only weakly` : 'no grammar matched';
    const { topic, score, evidence } = paraphrase;
    return `${grammars}, and the cues for "${topic.name}" scored ${round(score)}, where ${PASS_MARK} passes: ${evidence.join(', ')}`;
  }
  if (!best) return 'no grammar matched the whole text, and no topic had enough cues';
  const scored = `${best.entry.source} scored ${round(best.score)} of ${round(fullScore)}`;
  if (!next) return `${scored}, and nothing else matched`;
  if (round(next.score) < round(best.score)) return `${scored}, ahead of ${next.entry.source}`;
  return `${scored}, as did ${next.entry.source}; ties go to a prompt's rule, then fewer wildcards, then the earlier rule, then a skill's grammar`;
}

export function summarise(explanation: Explanation): Summary {
  const { reply, words, candidates, unknownRules, faults } = explanation;
  return {
    ...reply,
    words,
    why: reason(explanation),
    matches: candidates.map(({ entry, tags, score }) => ({
      grammar: entry.source,
      rule: entry.rule,
      intent: tags.intent ?? null,
      score: round(score),
    })),
    warnings: [...unknownRules.map((rule) => `no grammar is called "${rule}", so only hints can match it`), ...faults],
  };
}

export function describe(summary: Summary): string {
  const [rule] = summary.rules;
  const rows: [string, string[]][] = [
    ['words', [summary.words]],
    ['intent', [summary.intent ?? (rule ? 'none (the grammar sets no intent tag)' : 'no match')]],
    ['entities', Object.entries(summary.entities ?? {}).map(([name, value]) => `${name} = ${JSON.stringify(value)}`)],
    ['rule', summary.rules],
    ['ending', [summary.completeness ?? '']],
    ['why', [summary.why]],
    ['matches', summary.matches.map(({ score, grammar, intent }) => `${score}  ${grammar}  ${intent ?? ''}`.trim())],
    ['warning', summary.warnings],
  ];
  return rows
    .flatMap(([label, lines]) => lines.map((line, at) => (at === 0 ? label : '').padEnd(10) + line))
    .join('\n');
}
