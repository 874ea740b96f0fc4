/** Things that are one item, although they hold an "and". */
const PAIRS =
  /\b(mac(?:aroni)? and cheese|half and half|salt and vinegar|fish and chips|sweet and sour|cookies and cream|pork and beans|sour cream and onion|m and ms?)\b/g;

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** The parser leaves out punctuation, but commas are what part "milk, eggs and bread". */
function withCommas(phrase: string, sentence: string): string {
  const spoken = new RegExp(wordsOf(phrase).join('[^\\p{L}\\p{N}]+'), 'u').exec(sentence.toLowerCase())?.[0];
  return spoken?.includes(', ') ? spoken : phrase.toLowerCase();
}

/** The separate things in a phrase that was heard in this sentence. */
export function splitItems(phrase: string, sentence: string): string[] {
  return withCommas(phrase, sentence)
    .replace(PAIRS, (pair) => pair.replaceAll(' ', '\t'))
    .split(/, (?:and )?| and (?!a half)/)
    .map((item) =>
      item
        .replaceAll('\t', ' ')
        .replace(/^(?:some more|some|more|the) /, '')
        .trim(),
    )
    .filter((item) => wordsOf(item).length > 0);
}

const ARTICLES = new Set(['a', 'an', 'the', 'some', 'my']);

const stemsOf = (item: string): string[] =>
  wordsOf(item)
    .filter((word) => !ARTICLES.has(word))
    .map((word) => word.replace(/ies$/, 'y').replace(/(?<=..)e?s$|(?<=..)e$/, ''));

/** "An apple" and "apples" are the same entry. */
export const isSameItem = (a: string, b: string): boolean => stemsOf(a).join(' ') === stemsOf(b).join(' ');

/** The entry that was named, or else all those that hold the words: "the dentist" finds "call the dentist". */
export function findItems(items: readonly string[], named: string): string[] {
  const wanted = stemsOf(named);
  const same = items.filter((item) => isSameItem(item, named));
  if (same.length > 0 || wanted.length === 0) return same;
  return items.filter((item) => wanted.every((stem) => stemsOf(item).includes(stem)));
}
