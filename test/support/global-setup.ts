import { buildAssets } from '../../src/cli/build/build.ts';

export default buildAssets;
