import { readFile } from 'node:fs/promises';

export const SPOKEN = 'flip a coin';

export const copyable = (page, name) => page.getByRole('figure', { name }).locator('code').textContent();

export const logged = (page, text) =>
  page.getByRole('log').getByRole('listitem').filter({ hasText: text }).first().waitFor();

export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return readFile(await download.path(), 'utf8');
}

/**
 * A busy machine makes Chromium drop some of its microphone's audio, so this repeats itself as a person would.
 * `speak` gives what he heard. Returns the number of turns taken.
 */
export async function sayUntilHeard(speak) {
  const heard = [];
  while (heard.length < 3) {
    heard.push(await speak(heard.length));
    if (heard.at(-1).toLowerCase().includes(SPOKEN)) return heard.length;
  }
  throw new Error(`He heard only ${JSON.stringify(heard)}`);
}

/** Ways to open a page, each with cookies of its own. */
export function visitors(hub, browser) {
  const pages = [];
  async function open(url, options) {
    const page = await browser.open(url, options);
    pages.push(page);
    return page;
  }
  return {
    open,
    leave: () => Promise.all(pages.splice(0).map((page) => page.context().close())),
    operator: (options) => open(`${hub.url}/#token=${hub.adminToken}`, options),
    /** A new household, signed in on the Talk page. */
    async household(options) {
      const page = await open((await hub.api('/api/v1/invitations', { body: {} })).json.url, options);
      await page.button('Accept invitation').click();
      await page.shows('Talk to Jibo');
      return page;
    },
  };
}
