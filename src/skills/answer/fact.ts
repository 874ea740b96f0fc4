/** An answer that was worked out, with no network. */
export interface Fact {
  speech: string;
  /** The answer in a few large characters, for the screen. Absent when there is no answer to give. */
  headline?: string;
  caption?: string;
}
