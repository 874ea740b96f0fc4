import { z } from 'zod';
import type { Env } from '../env.ts';
import { parseOrThrow } from '../protocol/errors.ts';
import type { TurnRecord } from '../protocol/records.ts';

/** Requests, object time and rows written for one turn, at the prices past Workers Paid's allowance. */
const PLATFORM_USD_PER_TURN = 0.000027;
/** A small Workers AI model, with 1,000 tokens in and 60 out. */
const DEFAULT_LLM_USD_PER_CALL = 0.00013;

/** A setting in US dollars, or undefined if it is not set. */
export function usdSetting(env: Env, name: string): number | undefined {
  if (env[name] === undefined || env[name] === '') return undefined;
  return parseOrThrow(z.coerce.number().min(0), env[name], 'CONFIG', name);
}

export function estimateUsd(env: Env, { usage }: TurnRecord, asrUsdPerMinute: number): number {
  const llmUsdPerCall = usdSetting(env, 'LLM_USD_PER_CALL') ?? DEFAULT_LLM_USD_PER_CALL;
  return PLATFORM_USD_PER_TURN + (usage.audioMs / 60_000) * asrUsdPerMinute + usage.llmCalls * llmUsdPerCall;
}
