import type { Command } from 'commander';

export default (program: Command): void => {
  const skill = program.command('skill').description('write a skill of your own');
  skill
    .command('new')
    .description('make a stand-alone Worker for a skill, with a test')
    .argument('<name>', "a new or empty folder, whose name becomes the skill's id")
    .action(async (name: string) => {
      const { newSkill } = await import('../scaffold/index.ts');
      console.log(await newSkill(name));
    });
  skill
    .command('update')
    .description("replace a skill's copy of the kit with this release's")
    .argument('[folder]', 'a folder that "skill new" made', '.')
    .action(async (folder: string) => {
      const { updateKit } = await import('../scaffold/index.ts');
      console.log(await updateKit(folder));
    });
};
