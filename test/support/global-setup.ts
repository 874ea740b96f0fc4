import { buildAssets } from '../../src/cli/build/build.ts';
import { offerRecogniser } from './shared-recogniser.ts';

export default async function setUp() {
  await buildAssets();
  return offerRecogniser();
}
