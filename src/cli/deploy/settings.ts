import { existsSync, statSync } from 'node:fs';
import { readAsrSettings } from '../../asr/settings.ts';
import { createLlm } from '../../llm/index.ts';
import { parseJson } from '../../protocol/body.ts';
import { parseOrThrow } from '../../protocol/errors.ts';
import { hubLimits } from '../../protocol/limits.ts';
import { manifestsSchema } from '../../protocol/manifest.ts';
import { readText, SECRET_NAMES, SETTING_NAME } from '../state.ts';

/** Cloudflare's limit for one variable or secret. */
const MAX_VALUE_BYTES = 5120;
const MAX_FILE_BYTES = 1_048_576;
const MIN_SECRET_CHARS = 32;
const NOT_FOR_THE_WORKER = /^(PORT|HOST|LOCAL_ASR_PORT|HUB_(STATE_DIR|MODEL_DIR|TOKEN|ROBOT_TOKEN|BRIDGE_KEY))$/;
/** A comment, a setting whose quoted value may span lines, or any other line. */
const STATEMENT = /#.*|(?:export +)?(\w+)[ \t]*=([ \t]*(?:'[^']*'|"[^"]*"|`[^`]*`))?(.*)|\S.*/g;

/** By name. An empty value asks for the setting to be removed. */
export type Changes = Record<string, string>;

/** Not `parseEnv`, which passes over what it cannot read and ends a bare value at any `#`. Errors quote no value. */
function parseSettings(path: string, text: string): Changes {
  const changes: Changes = {};
  for (const { 0: statement, 1: name, 2: quoted, 3: rest = '', index } of text.matchAll(STATEMENT)) {
    if (statement.startsWith('#')) continue;
    const fault = (what: string) => new Error(`${path}, line ${text.slice(0, index).split('\n').length}: ${what}`);
    if (!name) throw fault('write each setting as NAME=value');
    if (!SETTING_NAME.test(name) || NOT_FOR_THE_WORKER.test(name)) {
      throw fault(`${name} is not a setting of a deployed hub`);
    }
    if (name in changes) throw fault(`${name} is set twice`);
    if (statement.includes('\ufffd')) throw fault('save the file as UTF-8');
    const bare = rest.replace(/\s#.*/, '').trim();
    if (quoted ? bare : /^['"`“‘]|#/.test(bare))
      throw fault(`put the whole value of ${name} between plain single quotes`);
    changes[name] = quoted?.trim().slice(1, -1).trim() ?? bare;
  }
  return changes;
}

export function readChanges(path: string): Changes {
  if (!existsSync(path)) throw new Error(`There is no settings file at ${path}`);
  const stats = statSync(path);
  if (stats.isDirectory() || stats.size > MAX_FILE_BYTES) throw new Error(`${path} is not a text file of up to 1 MiB`);
  const changes = parseSettings(path, readText(path));
  for (const [name, value] of Object.entries(changes)) {
    if (Buffer.byteLength(value) > MAX_VALUE_BYTES) {
      throw new Error(`${name} is larger than Cloudflare's limit of ${MAX_VALUE_BYTES} bytes`);
    }
    if (SECRET_NAMES.some((secret) => secret === name) && value.length < MIN_SECRET_CHARS) {
      throw new Error(`${name} needs ${MIN_SECRET_CHARS} characters or more. Leave it out, and one is made for you`);
    }
  }
  return changes;
}

/** Reads the values as the Worker will, so that a bad one stops here and not in a robot's turn. */
export function checkChanges(changes: Changes): void {
  // A provider that the file does not name may have been set by an earlier deploy.
  const earlier = { ASR_PROVIDER: 'openai', ASR_FALLBACK_PROVIDER: 'openai', LLM_PROVIDER: 'openai' };
  const env = { ...earlier, ...changes, AI: {} };
  hubLimits(env);
  readAsrSettings(env);
  createLlm(env);
  if (changes.HUB_SKILLS) {
    parseOrThrow(manifestsSchema, parseJson(changes.HUB_SKILLS, 'CONFIG', 'HUB_SKILLS'), 'CONFIG', 'HUB_SKILLS');
  }
}
