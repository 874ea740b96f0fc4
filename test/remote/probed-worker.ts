// The real Worker, with a clock that a test can put forward, and a log line whenever a robot's object wakes.
import worker, { Robot as RealRobot } from '../../src/index.ts';

export { Parser, Skills } from '../../src/index.ts';

const realNow = Date.now;

export class Robot extends RealRobot {
  constructor(ctx, env) {
    super(ctx, env);
    console.log(`woke ${ctx.id.name}`);
  }
}

export default {
  fetch(request, env, ctx) {
    const aheadMs = new URL(request.url).searchParams.get('clockAheadMs');
    if (aheadMs !== null) Date.now = () => realNow() + Number(aheadMs);
    return worker.fetch(request, env, ctx);
  },
};
