import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startBridgeProcess } from '../remote/bridge-process.ts';
import { eventually, startStandInRobot } from '../remote/stand-in-robot.ts';
import { startHub } from '../support/hub.ts';
import { concat, sharedRecogniser, silence, synthesise } from '../support/speech.ts';
import { startBrowser } from './browser.ts';
import { startQuizSkill } from './quiz-skill.ts';

const MARKUP = '<img src=x onerror=alert(1)><b>bold</b>';

let hub: Awaited<ReturnType<typeof startHub>>;
let browser: Awaited<ReturnType<typeof startBrowser>>;

beforeAll(async () => {
  const [recogniser, speech] = await Promise.all([sharedRecogniser(), synthesise('flip a coin', { voice: 'rms' })]);
  browser = await startBrowser(concat(silence(500), speech, silence(500)));
  hub = await startHub({ vars: { ASR_PROVIDER: 'deepgram', ASR_URL: recogniser.url, HUB_ALLOW_PRIVATE_URLS: 'true' } });
});
afterAll(() => Promise.all([browser?.close(), hub?.close()]));

const copyable = (page, name) => page.getByRole('figure', { name }).locator('code').textContent();
const logged = (page, text) => page.getByRole('log').getByRole('listitem').filter({ hasText: text }).first().waitFor();

async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return readFile(await download.path(), 'utf8');
}

/** A new household, signed in on the Talk page. */
async function household(options) {
  const page = await browser.open((await hub.api('/api/v1/invitations', { body: {} })).json.url, options);
  await page.button('Accept invitation').click();
  await page.shows('Talk to Jibo');
  return page;
}

const operator = (options) => browser.open(`${hub.url}/#token=${hub.adminToken}`, options);

// The take-over spends most of its time waiting, so the other tests run meanwhile.
describe.concurrent('in Chromium', () => {
  test('a spoken turn is taken over, and answered after 15 s', async () => {
    const page = await household();
    await page.follow('Wizard');
    await page.button('Take over').click();
    await page.shows('Waiting for someone to talk to him');
    await page.button('Hold to talk').click();
    await page.shows(/The hub would say: .*(heads|tails)/i);
    expect(await page.locator('.held .heard').textContent()).toMatch(/flip a coin/i);

    await sleep(15_000);
    await page.getByLabel('Your answer').fill('It landed on its edge.');
    await page.getByLabel('Keep the conversation going').uncheck();
    await page.button('Answer').click();
    await page.locator('.caption', { hasText: 'It landed on its edge.' }).waitFor();
    await logged(page, 'answered');

    await page.tell('what time is it');
    await page.button('Let the hub’s reply through').click();
    await page.locator('.caption', { hasText: /It's \d+:\d\d/ }).waitFor();
    await page.button('Give him back').click();
    await page.follow('History');
    await page.shows('took control');
    expect(page.faults).toEqual([]);
  }, 90_000);

  describe('meanwhile', { concurrent: false }, () => {
    test('from invitation to enrolment to a spoken turn to history to erasure', async () => {
      const host = await operator();
      await host.follow('Hub');
      expect(host.url()).not.toContain(hub.adminToken);
      await host.follow('Invitations');
      await host.button('Make an invitation').click();

      const page = await browser.open(await copyable(host, 'Invitation link'));
      await page.getByLabel('Household name').fill(MARKUP);
      expect(page.url()).toBe(`${hub.url}/`);
      await page.button('Accept invitation').click();
      await page.follow('Robots');
      await page.follow('Add a robot');
      await page.getByLabel('His four-word name').fill(' Quiet Amber Maple Spoon ');
      await page.getByLabel('Nickname').fill(MARKUP);
      await page.button('Enrol robot').click();
      expect(await copyable(page, 'Secret access key')).toMatch(/^\w{40}$/);
      await page.getByLabel('His address on your network').fill('192.168.1.50');
      await page.button('Show the command').click();
      const [, token, rest] = /^HUB_TOKEN=(\S+) (.*)/.exec(await copyable(page, 'Run this in a terminal'));
      expect(rest).toBe(`jibo-hub repoint 192.168.1.50 --hub ${hub.url}`);
      await page.shows('Waiting to hear from him');
      const pass = await hub.api('/api/v1/robots/Quiet-Amber-Maple-Spoon/token', { method: 'POST', token });
      await hub.robot('Quiet-Amber-Maple-Spoon', { token: pass.json.token }).say(MARKUP);
      await page.shows('He is connected');
      expect(await page.locator('q').textContent()).toBe(MARKUP);
      await page.follow('Go to his page');
      await page.getByRole('heading', { level: 1, name: MARKUP }).waitFor();
      expect(await page.locator('main img, main b').count()).toBe(0);

      await page.follow('Talk');
      await page.button('Hold to talk').focus();
      await page.keyboard.down('Space');
      await logged(page, /You: flip a coin/i);
      await page.keyboard.up('Space');
      await logged(page, /Jibo: .*(heads|tails)/i);
      await page.tell('what time is it');
      await logged(page, /It's \d+:\d\d/);

      await page.follow('History');
      await page.getByLabel('Robot', { exact: true }).selectOption({ label: 'Virtual Jibo' });
      await page.shows('Showing 2 turns');
      await page.getByLabel('Search history').fill('coin');
      await page.shows('Showing 1 turn.');
      await page.getByText(/flip a coin/i).click();
      await page.shows('Recognising');
      expect(await downloaded(page, page.getByRole('link', { name: 'Export CSV' }))).toMatch(/flip a coin/i);
      await page.getByLabel('Search history').clear();
      await page.confirm('Erase history');
      await page.shows('Nothing here yet');
      await page.reload();
      await page.shows('Nothing here yet');

      await host.follow('Households');
      await host.shows(MARKUP);
      await host.goto(`${hub.url}/#/history/Quiet-Amber-Maple-Spoon`);
      await host.shows('Showing 1 turn.');
      expect(await host.locator('q').count()).toBe(0);

      await page.goto(`${hub.url}/#/robots/Quiet-Amber-Maple-Spoon`);
      await page.confirm('Remove robot');
      await page.shows('No real Jibo yet');
      expect((await hub.api('/api/v1/robots/Quiet-Amber-Maple-Spoon')).status).toBe(404);
      expect([...host.faults, ...page.faults]).toEqual([]);
    });

    test('an outside skill gets its settings, asks with buttons and shows a card', async ({ onTestFinished }) => {
      const skill = await startQuizSkill();
      onTestFinished(skill.close);
      const page = await household({ timezoneId: 'Asia/Kolkata' });
      await page.getByText('Your name, your town and his voice').click();
      await page.getByLabel('Your first name').fill('Ada');
      await page.tell('set a timer for one second');
      await logged(page, 'Your timer is done');

      await page.follow('Robots');
      await page.getByRole('link', { name: 'Virtual Jibo' }).click();
      await page.follow('Skills');
      await page.getByLabel('Address of its manifest').fill(`${skill.url}/manifest.json`);
      await page.getByLabel('Names').check();
      await page.button('Add skill').click();
      const card = page.locator('details', { hasText: 'Colour quiz' });
      const save = () =>
        Promise.all([page.waitForResponse(/\/skills$/), card.getByRole('button', { name: 'Save settings' }).click()]);
      await card.locator('summary').click();
      await card.getByLabel('Rounds').fill('3');
      await card.getByLabel('Quiz password').fill('open sesame');
      await save();
      await page.shows('Saved, and hidden');
      await card.getByLabel('Settings for').selectOption({ label: 'Ada' });
      await card.getByLabel('Level').selectOption('hard');
      await save();
      await page.shows('Colours by the rainbow');

      await page.follow('Live');
      await page.shows('Connected to the hub');
      await page.tell('start the purple quiz');
      await page.button('Deep blue').click();
      await page.getByRole('img', { name: 'Well chosen Picture from pictures.example' }).waitFor();
      await page.getByRole('list', { name: 'Turns' }).getByText('You chose blue.').waitFor();
      const [launch, update] = skill.calls();
      expect(launch.data.hub.settings).toEqual({ rounds: 3, level: 'hard', password: 'open sesame' });
      expect(launch.data.runtime).toMatchObject({
        loop: { users: [{ firstName: 'Ada' }] },
        location: { iso: expect.stringMatching(/\+05:30$/) },
      });
      expect(update).toMatchObject({ type: 'LISTEN_UPDATE', data: { skill: { session: { round: 1 } } } });
      expect(page.faults).toEqual([]);
    });

    test('a button reaches a robot through the hub and the bridge, and his touches come back', async ({
      onTestFinished,
    }) => {
      const robot = await startStandInRobot();
      await hub.api('/api/v1/robots', { body: { friendlyId: 'Puppet' } });
      const [bridge, page] = await Promise.all([startBridgeProcess(hub, 'Puppet', robot), operator()]);
      onTestFinished(() => bridge.stop().then(robot.close));
      await page.follow('Wizard');
      await page.getByLabel('Robot', { exact: true }).selectOption('Puppet');
      await page.button('New board').click();
      await page.getByLabel('Board name').fill('Study');
      await page.keyboard.press('Enter');
      await page.button('Add a button').click();
      await page.getByLabel('Label').fill('Greet');
      await page.getByLabel('Words or ESML').fill('Hello, world');
      await page.getByLabel('Shortcut key').fill('g');
      await page.button('Save button').click();
      await page.button('Greet g').waitFor();

      await page.reload();
      await page.shows('Bridge ready');
      await page.button('Greet g').click();
      await logged(page, /Hello, world.*done/);
      await page.keyboard.press('G');
      await page.getByLabel('Make him say').pressSequentially('egg');
      await page.keyboard.press('Enter');
      await eventually(() => expect(robot.said()).toEqual(['Hello, world', 'Hello, world', 'egg']));

      await page.getByText('Pictures, sounds and other commands').click();
      for (const [kind, outcome] of [
        ['video', /missing.*not supported/],
        ['image', /missing.*failed/],
      ]) {
        await page.getByLabel('Command', { exact: true }).selectOption(kind);
        await page.getByLabel('Address', { exact: true }).fill('https://media.example/missing.png');
        await page.button('Send command').click();
        await logged(page, outcome);
      }
      await page.getByLabel('Stream touches').click();
      await robot.emit('HeadTouch', { Event: 'onHeadTouch', Pads: [true, false, false, false, false, false] });
      await logged(page, 'Head touched');
      expect(await downloaded(page, page.button('Export CSV'))).toContain('"tts: Hello, world","done"');
      expect(robot.refused).toEqual([]);
      expect(page.faults).toEqual([]);
    });

    test('the virtual Jibo carries out commands and routines, for a rehearsal', async () => {
      const page = await household();
      await page.follow('Wizard');
      await page.shows('Bridge ready');
      await page
        .getByLabel('Make him say')
        .fill("<anim cat='sad' nonBlocking='true'/>Nobody has come to see me today.");
      await page.keyboard.press('Enter');
      await page.getByRole('img', { name: 'Jibo, sad' }).waitFor();
      await logged(page, /Nobody has come.*done/);

      const root = {
        type: 'sequence',
        children: [
          { type: 'wait', decorators: [{ type: 'succeedOn', event: 'touch' }] },
          { type: 'listen', key: 'name' },
          { type: 'command', command: { name: 'tts', data: { text: 'Hi {{name}}' } } },
        ],
      };
      await page.button('New routine').click();
      await page.getByLabel('The routine, as JSON').fill('{"id":');
      await page.button('Save routine').click();
      await page.shows('That is not valid JSON');
      await page.getByLabel('The routine, as JSON').fill(JSON.stringify({ id: 'meet', name: 'Meet', root }));
      await page.button('Save routine').click();
      await page.button('Run Meet').click();
      await page.shows('Running meet');
      await page.button('Pat head').click();
      await page.getByPlaceholder('Type your answer').waitFor();
      await page.tell('Ada');
      await page.locator('.caption', { hasText: 'Hi Ada' }).waitFor();
      await logged(page, /meet ended.*succeeded/);
      expect(page.faults).toEqual([]);
    });

    test('every page fits a phone, names its controls and keeps the chosen theme', async () => {
      await hub.robot('Long-Unbroken-Name-Of-A-Robot-With-No-Nickname').say('flip a coin');
      const page = await operator({ viewport: { width: 340, height: 700 } });
      await page.button('Theme: system').click();
      await page.button('Theme: light').click();
      await page.reload();
      await page.button('Theme: dark').waitFor();
      expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(15, 19, 25)');

      const robot = 'robots/Long-Unbroken-Name-Of-A-Robot-With-No-Nickname';
      const pages = {
        talk: 'Conversation',
        robots: 'Seen just now',
        [robot]: 'Language model',
        [`${robot}/skills`]: 'Add a skill',
        [`${robot}/privacy`]: 'Take a copy',
        [`${robot}/connect`]: 'He is connected',
        live: 'Connected to the hub',
        history: 'Showing 1 turn',
        wizard: 'Count down and dance',
        hub: 'Estimated cost',
      };
      for (const [path, text] of Object.entries(pages)) {
        await page.goto(`${hub.url}/#/${path}`);
        await page.shows(text);
        expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(340);
        expect(await page.locator('body').ariaSnapshot(), path).not.toMatch(
          /- (button|link|textbox|combobox|checkbox|spinbutton|searchbox)(?! ")/,
        );
      }
      expect(page.faults).toEqual([]);
    });

    test('a wrong token and a used link say so, and signing out shuts the door', async () => {
      const owner = await household();
      await owner.follow('Account');
      await owner.button('Make a sign-in link').click();
      const link = await copyable(owner, 'Sign-in link');

      const page = await browser.open(`${hub.url}/#token=not-the-admin-token`);
      await page.getByRole('alert').waitFor();
      await page.getByLabel('Link or admin token').fill(link);
      await page.keyboard.press('Enter');
      await page.follow('Account');
      await page.confirm('Sign out');
      await page.getByLabel('Link or admin token').waitFor();
      await page.goto(link);
      await page.shows('Welcome back');
      await page.button('Sign in').click();
      expect(await page.getByRole('alert').textContent()).toMatch(/used|expired/);
      expect(new Set(page.faults)).toEqual(new Set(['401 /api/v1/session']));
    });
  });
});

test('the page allows nothing inline or from elsewhere, and is revalidated by its ETag', async () => {
  const { headers } = await hub.api('/', { token: null });
  const policy = headers.get('content-security-policy');
  expect(policy).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
  expect((await hub.api('/', { headers: { 'if-none-match': headers.get('etag') } })).status).toBe(304);
  expect((await hub.api('/console/constructor')).status).toBe(404);
});
