// Stands in for ssh and for what answers it: a POSIX shell whose `/` is a folder, with only a robot's few tools.
// Whatever would touch the machine itself is a function that works on files in `state`.
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync } from 'node:fs';

const [home, ...args] = process.argv.slice(2);
appendFileSync(`${home}/state/logins`, `${JSON.stringify(args)}\n`);
if (existsSync(`${home}/state/refuse`)) process.exit(255);

const SYSTEM = `
cd() { command cd "$HOME/root"; }
sync() { :; }
date() { cat "$HOME/state/clock"; }
curl() { echo "$*" > "$HOME/state/curl-args"; cat "$HOME/state/curl"; [ "$(cat "$HOME/state/curl")" = ok ]; }
pgrep() { cat "$HOME/state/pid" 2>/dev/null; }
pkill() { echo "$3" > "$HOME/state/pattern"; pid=$(pgrep) && echo $((pid + 1)) > "$HOME/state/pid"; }
mount() {
  case $1 in
    --bind) command ln -s "$HOME/beneath/etc" "$3/etc";;
    -o) [ "$2" = remount,ro ] && command rm -f "$HOME/state/writable-\${3##*/}";;
  esac
}
umount() { command rm "$1/etc"; }
changing() {
  for last; do :; done
  case /$last in */usr/local/*) partition=local;; */etc/* | */usr/*) partition=;; *) partition=none;; esac
  if [ "$partition" != none ] && [ ! -e "$HOME/state/writable-$partition" ]; then
    echo "$1: $last: Read-only file system" >&2; return 1
  fi
  read -r left < "$HOME/state/fail-in"; echo $((left - 1)) > "$HOME/state/fail-in"
  if [ "$left" = 1 ] && [ -e "$HOME/state/drop" ]; then kill $PPID
  elif [ "$left" = 1 ]; then echo "$1: No space left on device" >&2; return 1; fi
  command "$@"
}
cp() { changing cp "$@"; }
mv() { changing mv "$@"; }
ln() { changing ln "$@"; }
rm() { changing rm "$@"; }
`;

const shell = spawn(process.env.TEST_ROBOT_SHELL ?? '/bin/sh', {
  argv0: 'sh',
  env: { HOME: home, PATH: `${home}/bin` },
});
shell.stdin.on('error', () => {}).write(SYSTEM);
process.stdin.pipe(shell.stdin);
shell.stdout.pipe(process.stdout);
shell.stderr.pipe(process.stderr);
shell.on('close', (code) => process.stdout.write('', () => process.exit(code ?? 255)));
