import { type Command, Option } from 'commander';

const list = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(',').map((item) => item.trim()),
];

export default (program: Command): void => {
  program
    .command('say')
    .description('act as a robot: send text or a recording, and print the exchange')
    .argument('<input...>', 'words, or a WAV, Ogg or FLAC file')
    .option(
      '--then <input>',
      'a further turn, which answers any question; repeatable',
      (value, earlier: string[] = []) => [...earlier, value],
    )
    .option('--hub <url>', 'the hub (default: the local one)')
    .option('--robot <name>', "the robot's name", 'Command-Line-Test-Robot')
    .option('--rules <names>', 'answer an on-robot prompt that listens with these rules, comma-separated', list)
    .option('--hints <words>', 'words to expect, comma-separated', list)
    .addOption(
      new Option('--encoding <name>', 'how to send audio (default: as recorded by a robot, else OGG_OPUS)').choices([
        'OGG_OPUS',
        'FLAC',
        'LINEAR16',
      ]),
    )
    .option('--fast', 'send audio at once, not in real time')
    .option('--json', "print the hub's messages as one JSON array")
    .addHelpText(
      'after',
      '\nThe token is HUB_ROBOT_TOKEN, or else is signed as by `jibo-hub token`.\nExits with 1 if a turn ends in an ERROR.',
    )
    .action(async (words: string[], options) => (await import('../say/say.ts')).say(words.join(' '), options));
};
