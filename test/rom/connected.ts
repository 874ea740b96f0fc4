import { RomClient } from '../../src/rom/index.ts';
import { startStandInRobot } from '../remote/stand-in-robot.ts';

/** A client in a session with a stand-in robot of its own. The test fails if the robot had to refuse a message. */
export async function connected({ onTestFinished, expect }, options = {}) {
  const robot = await startStandInRobot();
  const client = new RomClient({ host: robot.host, port: robot.romPort, bePort: robot.bePort, ...options });
  onTestFinished(async () => {
    await client.close();
    await robot.close();
    expect(robot.refused).toEqual([]);
  });
  await client.connect();
  return { robot, client };
}
