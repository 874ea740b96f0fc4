// Runs in workerd. The body is binary frames, each after its length; the reply counts what came of them.
import { createDecoder } from '../../src/audio/decoder.ts';
import { createVad } from '../../src/audio/vad.ts';

export default {
  async fetch(request) {
    const query = new URL(request.url).searchParams;
    const body = new DataView(await request.arrayBuffer());
    const streams = Array.from({ length: Number(query.get('streams')) }, () => ({
      decoder: createDecoder(query.get('encoding'), 16_000),
      vad: query.has('vad') ? createVad() : undefined,
    }));
    const counts = { samples: 0, speechFrames: 0 };
    for (let at = 0; at < body.byteLength; at += 4 + body.getUint32(at)) {
      const frame = new Uint8Array(body.buffer, at + 4, body.getUint32(at));
      for (const { decoder, vad } of streams) {
        const samples = decoder.push(frame);
        counts.samples += samples.length;
        counts.speechFrames += vad?.push(samples).filter((probability) => probability >= 0.5).length ?? 0;
      }
    }
    for (const { decoder } of streams) decoder.close();
    return Response.json(counts);
  },
};
