/** A check that failed, and what to do about it. */
export class Failure extends Error {
  readonly problem: string;
  readonly fix: string;

  constructor(problem: string, fix: string) {
    super(`${problem}. ${fix}`);
    this.problem = problem;
    this.fix = fix;
  }
}

export interface Finding {
  check: string;
  status: 'ok' | 'note' | 'failed' | 'skipped';
  detail: string;
  fix?: string;
}

export const UNREACHABLE_FIX =
  'Check the address, and that the hub is running. A new address can take some minutes to work';
