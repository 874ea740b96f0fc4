import type { SourceFile } from '../rule/scanner.ts';
import activities from './activities.rule';
import answers from './answers.rule';
import clock from './clock.rule';
import common from './common.rule';
import durations from './durations.rule';
import factories from './factories.rule';
import fun from './fun.rule';
import globals from './globals.rule';
import greetings from './greetings.rule';
import lights from './lights.rule';
import lists from './lists.rule';
import menus from './menus.rule';
import questions from './questions.rule';
import radio from './radio.rule';
import report from './report.rule';
import timers from './timers.rule';
import times from './times.rule';

const SOURCES = {
  activities,
  answers,
  clock,
  common,
  durations,
  factories,
  fun,
  globals,
  greetings,
  lights,
  lists,
  menus,
  questions,
  radio,
  report,
  timers,
  times,
};

export const GRAMMAR_FILES: SourceFile[] = Object.entries(SOURCES).map(([name, text]) => ({
  name: `${name}.rule`,
  text,
}));
