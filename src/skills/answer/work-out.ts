import type { Turn } from '../kit/index.ts';
import { robotNow } from '../language/local-time.ts';
import { calculate } from './arithmetic.ts';
import { convertUnits } from './conversion.ts';
import { answerDate } from './dates.ts';
import type { Fact } from './fact.ts';
import { spell } from './spelling.ts';

const DATE_INTENTS = ['requestDateMath', 'whenIsHoliday'];

/** Tries every calculator, whatever the intent: each takes only a question that it understands in full. */
export function workOut(question: string, { runtime: { location }, intent = '' }: Turn): Fact | undefined {
  const country = location?.countryCode?.toUpperCase() || 'US';
  const today = robotNow(location?.iso).toPlainDate();
  return (
    spell(question) ??
    calculate(question) ??
    convertUnits(question, country) ??
    answerDate(question, { today, country }, DATE_INTENTS.includes(intent))
  );
}
