import type { SourceFile } from '../rule/scanner.ts';
import clock from './clock.txt';
import cloud from './cloud.txt';
import common from './common.txt';
import home from './home.txt';
import robot from './robot.txt';

/** Of topics with equal scores, the earlier wins. */
const SOURCES = { common, clock, home, cloud, robot };

export const CUE_FILES: SourceFile[] = Object.entries(SOURCES).map(([name, text]) => ({ name: `${name}.txt`, text }));
