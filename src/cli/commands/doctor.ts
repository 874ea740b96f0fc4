import type { Command } from 'commander';

export default (program: Command): void => {
  program
    .command('doctor')
    .description('check that a hub gives a robot all that he needs, and name the fix for each failure')
    .argument('<url>', "the hub's address")
    .option('--root <file>', 'also trust this root certificate, for a hub that is not on Cloudflare')
    .option('--json', 'print the findings as JSON')
    .addHelpText(
      'after',
      '\nIt enrols a test robot and removes it again, with HUB_ADMIN_TOKEN or HUB_TOKEN.\nExits with 1 if a check fails.',
    )
    .action(async (url: string, options) => (await import('../doctor/doctor.ts')).runDoctor(url, options));
};
