// Remote control: what an operator may ask of a robot, what comes back, and the two sockets that carry it.
export * from './remote-boards.ts';
export * from './remote-commands.ts';
export * from './remote-examples.ts';
export * from './remote-routines.ts';
export * from './remote-sockets.ts';
export * from './remote-timing.ts';
