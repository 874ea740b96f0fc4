const SMALL = `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
  seventeen eighteen nineteen`.split(/\s+/);
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');

function spell(digits) {
  const number = Number(digits);
  return SMALL[number] ?? `${TENS[Math.floor(number / 10) - 2]} ${number % 10 ? SMALL[number % 10] : ''}`;
}

/** Case, punctuation and the way that numbers under a hundred are written make no difference. */
export function plainWords(text) {
  const spelled = text.replace(/\b\d\d?\b/g, spell).replaceAll('%', ' percent');
  return (
    spelled
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** Words substituted, dropped or added: the edit distance. */
export function wordErrors(said, heard) {
  const heardWords = plainWords(heard);
  let row = Array.from({ length: heardWords.length + 1 }, (_, at) => at);
  for (const word of plainWords(said)) {
    const above = row;
    row = [above[0] + 1];
    for (const [at, other] of heardWords.entries()) {
      row.push(Math.min(above[at + 1] + 1, row[at] + 1, above[at] + (word === other ? 0 : 1)));
    }
  }
  return row.at(-1);
}
