import { Hono } from 'hono';
import { etag } from 'hono/etag';
import script from '../../dist/console/app.js.txt';
import icon from '../../dist/console/icon.svg.txt';
import page from '../../dist/console/index.html.txt';
import microphone from '../../dist/console/microphone.js.txt';
import style from '../../dist/console/style.css.txt';
import type { Env } from '../env.ts';

const FILES = [
  { path: '/', type: 'text/html', body: page },
  { path: '/console/app.js', type: 'text/javascript', body: script },
  { path: '/console/microphone.js', type: 'text/javascript', body: microphone },
  { path: '/console/style.css', type: 'text/css', body: style },
  { path: '/console/icon.svg', type: 'image/svg+xml', body: icon },
];

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // With no policy allowed, the browser refuses every assignment of a string as markup.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const HEADERS = {
  'cache-control': 'no-cache',
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'permissions-policy': 'microphone=(self), geolocation=(self), camera=()',
  'referrer-policy': 'no-referrer',
  'strict-transport-security': 'max-age=31536000',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
};

/** The console's page and files. They hold nothing private: all data comes from `/api/v1`. */
export const consoleRoutes = new Hono<{ Bindings: Env }>();

for (const { path, type, body } of FILES) {
  consoleRoutes.get(path, etag(), (c) => c.body(body, 200, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }));
}
