import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertV4MiniflareOptions, Miniflare } from 'miniflare';
import { unstable_splitSqlQuery } from 'wrangler';

const MIGRATIONS = join(import.meta.dirname, '../../src/migrations');

// Miniflare's own proxy blocks Node for every prepare and bind, which would hide races. This one does not.
const RELAY = `export default {
  async fetch(request, { DB }) {
    const statements = (await request.json()).map(({ sql, values }) => DB.prepare(sql).bind(...values));
    return DB.batch(statements).then(
      (results) => Response.json(results),
      (error) => new Response(error.message, { status: 500 }),
    );
  },
};`;

/** A migrated D1 in workerd, for code that runs in the test. `measure` adds up what D1 would bill. */
export async function startDatabase() {
  const options = { modules: true, script: RELAY, compatibilityDate: '2026-12-01', d1Databases: ['DB'], cf: false };
  const runtime = new Miniflare(convertV4MiniflareOptions(options));
  const url = await runtime.ready;
  const meter = { calls: 0, rowsRead: 0, rowsWritten: 0 };

  async function batch(statements) {
    const response = await fetch(url, { method: 'POST', body: JSON.stringify(statements) });
    if (!response.ok) throw new Error(await response.text());
    const results = await response.json();
    meter.calls++;
    for (const { meta } of results) {
      meter.rowsRead += meta.rows_read;
      meter.rowsWritten += meta.rows_written;
    }
    return results;
  }

  function prepare(sql, values = []) {
    const all = async () => (await batch([{ sql, values }]))[0];
    async function first(column) {
      const [row = null] = (await all()).results;
      return row && column ? row[column] : row;
    }
    return { sql, values, bind: (...bound) => prepare(sql, bound), all, run: all, first };
  }

  const migrations = readdirSync(MIGRATIONS).map((name) => readFileSync(join(MIGRATIONS, name), 'utf8'));
  await batch(migrations.flatMap((sql) => unstable_splitSqlQuery(sql)).map((sql) => prepare(sql)));

  return {
    DB: { prepare, batch },
    rows: async (sql, ...values) => (await prepare(sql, values).all()).results,
    async measure(work) {
      Object.assign(meter, { calls: 0, rowsRead: 0, rowsWritten: 0 });
      await work();
      return { ...meter };
    },
    close: () => runtime.dispose(),
  };
}
