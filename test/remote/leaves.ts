import type { CustomLeaf } from '../../src/rom/index.ts';

export const batteryReport: CustomLeaf = async ({ robot, signal }) => {
  const { battery = 0 } = await robot.status();
  await robot.say(`${battery * 100} percent`, { signal });
};
