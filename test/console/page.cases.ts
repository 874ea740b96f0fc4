import { expect, test } from 'vitest';
import { eventually } from '../support/eventually.ts';
import { logged } from './visitors.ts';

export function pageCases(hub, { household, operator }) {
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

  test('the keyboard alone talks to him, changes page and answers a dialog, and never loses its place', async () => {
    const page = await household();
    const focused = () =>
      page.evaluate(() =>
        document.activeElement === document.body ? 'nothing' : document.activeElement.textContent.trim(),
      );
    async function press(name) {
      for (let stops = 0; stops < 40 && (await focused()) !== name; stops++) await page.keyboard.press('Tab');
      expect(await focused()).toBe(name);
      await page.keyboard.press('Enter');
    }
    await press('Flip a coin');
    await logged(page, /Jibo: .*(heads|tails)/i);
    expect(await focused()).not.toBe('nothing');
    await press('History');
    await page.shows('Showing 1 turn');
    await press('Erase history');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await press('Erase history');
    await page.getByRole('dialog').waitFor();
    await press('Erase history');
    await page.shows('Nothing here yet');
    await eventually(async () => expect(await focused()).toBe('Erase history'));
    expect(page.faults).toEqual([]);
  });

  test('the page allows nothing inline or from elsewhere, and is revalidated by its ETag', async () => {
    const { headers } = await hub.api('/', { token: null });
    const policy = headers.get('content-security-policy');
    expect(policy).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
    expect((await hub.api('/', { headers: { 'if-none-match': headers.get('etag') } })).status).toBe(304);
    expect((await hub.api('/console/constructor')).status).toBe(404);
  });
}
