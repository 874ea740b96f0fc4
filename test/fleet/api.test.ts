import { afterAll, describe } from 'vitest';
import { startHub } from '../support/hub.ts';
import { loopback } from '../support/loopback.ts';
import { accessCases } from './access.cases.ts';
import { accountCases } from './accounts.cases.ts';
import { cliCases } from './cli.cases.ts';
import { historyCases } from './history.cases.ts';
import { robotCases } from './robots.cases.ts';
import { SKILL, skillCases, skillReply } from './skills.cases.ts';

// The cases are in files of their own, and share this one hub.
const skill = await loopback((request, response) => {
  if (request.url.pathname === '/manifest.json') return { ...SKILL, URL: `${skill.url}/v1/main`, allow: ['location'] };
  return request.url.pathname === '/v1/main' ? skillReply(request.json) : void response.writeHead(404).end();
});
const hub = await startHub({ vars: { HUB_ALLOW_PRIVATE_URLS: new URL(skill.url).host } });
afterAll(() => Promise.all([hub.close(), skill.close()]));

describe('who may call what', () => accessCases(hub));
describe('accounts', () => accountCases(hub));
describe('robots', () => robotCases(hub));
describe('history', () => historyCases(hub));
describe('skills and settings', () => skillCases(hub, skill));
describe('the operator’s commands', () => cliCases(hub));
