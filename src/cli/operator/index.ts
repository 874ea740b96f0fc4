export { connect } from './connect.ts';
export * from './history.ts';
export { print } from './output.ts';
export * from './owners.ts';
export * from './robots.ts';
