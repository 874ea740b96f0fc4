import { type Command, InvalidArgumentError } from 'commander';

const MAX_HOURS = 87_600;

function hours(value: string): number {
  if (Number(value) > 0 && Number(value) <= MAX_HOURS) return Number(value);
  throw new InvalidArgumentError(`Use a number above 0 and up to ${MAX_HOURS}.`);
}

export default (program: Command): void => {
  program
    .command('token')
    .description("print a robot token, signed with ETCO_server_hubTokenSecret or the local hub's secret")
    .argument('[robot]', "the robot's name", 'Command-Line-Test-Robot')
    .option('--account <id>', "the token's account (default: the robot's name)")
    .option('--hours <number>', 'how long the token lasts', hours, 24)
    .action(async (robot: string, options: { account?: string; hours: number }) => {
      const { localToken } = await import('../local-token.ts');
      console.log(await localToken(robot, options.account ?? robot, Math.ceil(options.hours * 3600)));
    });
};
