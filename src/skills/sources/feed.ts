import { decodeHTML } from 'entities/decode';
import { parseFeed } from 'feedsmith';
import { sentencesOf, shorten } from '../language/phrases.ts';
import { Cache } from './cache.ts';
import { decodeText } from './decode.ts';
import { type Caller, callService, ServiceError } from './service.ts';

export interface Story {
  headline: string;
  /** Its summary and categories, in which to look for a topic. */
  about: string;
}

export interface Feed {
  title: string;
  stories: Story[];
}

const MAX_FEED_BYTES = 5 * 1_048_576;
const MAX_ITEMS = 200;
const MAX_STORIES = 50;
const FRESH_MS = 10 * 60_000;
const DAY_MS = 86_400_000;

const INLINE_TAG = /<\/?(?:a|b|i|u|em|strong|span|sub|sup|cite|abbr|code)\b[^<>]*>/gi;

/** Publishers put HTML in any field, and often escape it twice. */
function plainText(html: string | undefined, maxChars: number): string {
  const text = decodeHTML((html ?? '').slice(0, 5000))
    .replace(/<(script|style)\b[\s\S]*?(<\/\1>|$)|<!--[\s\S]*?(-->|$)/gi, ' ')
    .replace(INLINE_TAG, '')
    .replace(/<\/?[a-z][^<>]*>/gi, ' ');
  // Cloned, since a slice of a string keeps the whole file in memory for as long as it is cached.
  return structuredClone(shorten(decodeHTML(text).replace(/\s+/g, ' ').trim(), maxChars));
}

interface Item {
  title?: string;
  summary?: string;
  date?: string;
  tags?: (string | undefined)[];
}

function itemsOf(xml: string): { title?: string; items?: Item[] } {
  const { format, feed } = parseFeed(xml, { maxItems: MAX_ITEMS });
  if (format === 'atom') {
    const items = feed.entries?.map(({ title, summary, content, published, updated, categories }) => ({
      title: title?.value,
      summary: (summary ?? content)?.value,
      date: published ?? updated,
      tags: categories?.map(({ term }) => term),
    }));
    return { title: feed.title?.value, items };
  }
  if (format === 'rss') {
    const items = feed.items?.map(({ title, description, pubDate, categories }) => ({
      title,
      summary: description,
      date: pubDate,
      tags: categories?.map(({ name }) => name),
    }));
    return { title: feed.title, items };
  }
  const items = feed.items?.map((item) => ({
    title: item.title,
    summary: 'description' in item ? item.description : undefined,
  }));
  return { title: feed.title, items };
}

/** The newest day first. Within a day the editor's order stands, unless the whole feed runs oldest first. */
function newestFirst(items: Item[]): Item[] {
  const dated = items.map((item) => ({ item, ms: Date.parse(item.date ?? '') }));
  if (dated.every(({ ms }, index) => ms > (dated[index - 1]?.ms ?? 0))) dated.reverse();
  const newestMs = Math.max(...dated.map(({ ms }) => ms || 0));
  const ageDays = (ms: number): number => Math.floor((newestMs - (ms || newestMs)) / DAY_MS);
  return dated.sort((a, b) => ageDays(a.ms) - ageDays(b.ms)).map(({ item }) => item);
}

/** Reads RSS, Atom, RDF or JSON Feed. */
export function readFeed(bytes: Uint8Array, contentType: string | null): Feed {
  let parsed: ReturnType<typeof itemsOf>;
  try {
    parsed = itemsOf(decodeText(bytes, contentType).trim());
  } catch {
    throw new ServiceError('news', 'unreadable');
  }
  const stories = newestFirst(parsed.items ?? []).flatMap(({ title, summary, tags = [] }) => {
    const about = plainText(summary, 300);
    const headline = plainText(title, 200) || sentencesOf(about)[0];
    return headline ? [{ headline, about: `${about} ${plainText(tags.join(' '), 100)}`.trim() }] : [];
  });
  return { title: plainText(parsed.title, 100), stories: stories.slice(0, MAX_STORIES) };
}

const cache = new Cache<{ feed: Feed; fetchedMs: number; validators: Record<string, string> }>(100);

/** A feed that an `owner` chose is cached for that robot alone. The operator's feeds are shared. */
export async function fetchFeed(url: string, owner: string | undefined, caller: Caller): Promise<Feed> {
  const key = JSON.stringify([owner, url]);
  const cached = cache.get(key);
  if (cached && Date.now() - cached.fetchedMs < FRESH_MS) return cached.feed;

  const accept = 'application/rss+xml, application/atom+xml, application/xml, */*;q=0.5';
  const call = {
    service: 'news',
    url,
    owner,
    maxBytes: MAX_FEED_BYTES,
    headers: { accept, ...cached?.validators },
    expect: [304],
  };
  const { status, headers, bytes } = await callService(call, caller);
  const unchanged = status === 304 ? cached : undefined;
  const feed = unchanged?.feed ?? readFeed(bytes, headers.get('content-type'));
  const [etag, modified] = [headers.get('etag'), headers.get('last-modified')];
  const validators = unchanged?.validators ?? {
    ...(etag && { 'if-none-match': etag }),
    ...(modified && { 'if-modified-since': modified }),
  };
  cache.set(key, { feed, fetchedMs: Date.now(), validators }, DAY_MS);
  return feed;
}
