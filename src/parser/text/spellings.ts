/** Spellings that mean the same, so that a grammar need list only one of them. */

const split = (words: string): string[] => words.split(' ');

export const SMALL_NUMBERS: string[] = split(
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen',
);
export const TENS: string[] = split('twenty thirty forty fifty sixty seventy eighty ninety');
const ORDINALS = split(
  'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth',
);

const NUMBER_WORDS = new Set([...SMALL_NUMBERS, ...TENS, 'hundred', 'thousand', 'million', 'billion']);

export const isNumberWord = (word: string): boolean => NUMBER_WORDS.has(word) || /^[\d.]/.test(word);

function numberWords(value: number): string {
  const tens = TENS[Math.floor(value / 10) - 2];
  if (tens === undefined) return `${SMALL_NUMBERS[value]}`;
  return value % 10 === 0 ? tens : `${tens} ${SMALL_NUMBERS[value % 10]}`;
}

function ordinalWords(value: number): string {
  if (value === 30) return 'thirtieth';
  return ORDINALS[value - 1] ?? `${numberWords(value - (value % 10))} ${ORDINALS[(value % 10) - 1]}`;
}

const SAME: Record<string, string> = {
  "can't": 'can not',
  cant: 'can not',
  cannot: 'can not',
  "won't": 'will not',
  wont: 'will not',
  "let's": 'let us',
  lets: 'let us',
  gonna: 'going to',
  wanna: 'want to',
  gotta: 'got to',
  gimme: 'give me',
  lemme: 'let me',
  dunno: 'do not know',
  nevermind: 'never mind',
  goodnight: 'good night',
  goodbye: 'good bye',
  alright: 'all right',
  ok: 'okay',
  wifi: 'wi fi',
  todo: 'to do',
  timezone: 'time zone',
  wakeup: 'wake up',
  'a.m': 'am',
  'p.m': 'pm',
  colour: 'color',
  colours: 'colors',
  favourite: 'favorite',
  grey: 'gray',
  fourty: 'forty',
  calender: 'calendar',
  jeebo: 'jibo',
  jebo: 'jibo',
  gibo: 'jibo',
  geebo: 'jibo',
  '+': 'plus',
  '-': 'minus',
  '−': 'minus',
  '*': 'times',
  '×': 'times',
  '÷': 'divided by',
  '/': 'divided by',
  '^': 'to the power of',
  '=': 'equals',
  '%': 'percent',
  '&': 'and',
  '°': 'degrees',
};

/** Single words that old books hyphenate, and so do recognisers that learnt from those books. */
export const OLD_HYPHENATIONS: string[] = split(
  'to-day to-morrow to-night yester-day after-noon mid-day mid-night week-end week-day fort-night birth-day',
);

const CONTRACTIONS: [ending: string, word: string, stems: string][] = [
  ["'s", 'is', 'what that it there here who how where when why he she'],
  ["'m", 'am', 'i'],
  ["'re", 'are', 'you we they what'],
  ["'ve", 'have', 'i you we they'],
  ["'ll", 'will', 'i you we they it that what he she'],
  ["'d", 'would', 'i you we they he she'],
  ["n't", 'not', 'do does did is are was were have has had could would should'],
];
/** Without their apostrophes, these are other words. */
const NOT_CONTRACTIONS = new Set(split('were well ill hell shell wed shed'));

const WORDS = new Map(Object.entries(SAME));
for (const [ending, word, stems] of CONTRACTIONS) {
  for (const stem of split(stems)) {
    const bare = stem + ending.replace("'", '');
    WORDS.set(stem + ending, `${stem} ${word}`);
    if (!NOT_CONTRACTIONS.has(bare)) WORDS.set(bare, `${stem} ${word}`);
  }
}

function respell(said: string): string {
  const known = WORDS.get(said);
  if (known !== undefined) return known;
  if (/^[a-z]+$/.test(said)) return said;
  if (/^[a-z]+-[a-z]/.test(said)) return respell(said.replace('-', ''));
  if (/^0\d$/.test(said)) return `zero ${numberWords(Number(said))}`;
  if (/^\d\d?$/.test(said)) return numberWords(Number(said));
  if (/^\d\d?:\d\d$/.test(said)) return said.split(':').map(respell).join(' ');
  if (/^([1-9]|[12]\d|3[01])(st|nd|rd|th)$/.test(said)) return ordinalWords(Number.parseInt(said, 10));
  return said.normalize('NFD').replace(/[\u0300-\u036f',]/g, '');
}

/** The words that grammars match for one lower-case written word. Numbers below 100 become words. */
export const canonicalWords = (said: string): string[] => split(respell(said));
