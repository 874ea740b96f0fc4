/** The top of an axis: a round number, no less than any value, whose half is round too. */
export function axisTop(values: number[], least: number): number {
  const highest = Math.max(least, ...values);
  const magnitude = 10 ** Math.floor(Math.log10(highest));
  return ([1, 2, 4, 6, 8].find((step) => step * magnitude >= highest) ?? 10) * magnitude;
}
