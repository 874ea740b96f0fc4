// The real Worker, with a D1 that asks the test before each of a robot object's batches how it should behave.
import { Robot as RealRobot } from '../../src/index.ts';

export { default, Parser, Skills } from '../../src/index.ts';

function faultyDatabase({ DB, FAULTS_URL }, robotID) {
  return {
    prepare: (sql) => DB.prepare(sql),
    async batch(statements) {
      const { fault } = await (await fetch(`${FAULTS_URL}/d1?robot=${robotID}`)).json();
      if (fault === 'down') throw new Error('D1_ERROR: Network connection lost.');
      if (fault === 'rubbish') return [];
      const results = await DB.batch(statements);
      if (fault === 'cut') throw new Error('D1_ERROR: Network connection lost.');
      return results;
    },
  };
}

export class Robot extends RealRobot {
  constructor(ctx, env) {
    super(ctx, { ...env, DB: faultyDatabase(env, ctx.id.name) });
    console.log(`built ${ctx.id.name}`);
  }

  /** Miniflare's eviction waits for a turn to end. This one does not. */
  fetch(request) {
    return request.url === 'http://crash/' ? this.ctx.abort() : super.fetch(request);
  }
}
