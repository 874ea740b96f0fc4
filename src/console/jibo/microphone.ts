const ADVICE: Record<string, string> = {
  NotAllowedError: 'The microphone is blocked. Allow it for this site, beside the address bar, or type instead.',
  NotFoundError: 'No microphone was found. Plug one in, or type instead.',
  NotReadableError: 'Another program is using the microphone. Close it, or type instead.',
};

/** A browser's noise suppression is made for calls: it eats the first consonants, which the recogniser needs. */
const AUDIO = { channelCount: 1, echoCancellation: true, noiseSuppression: false };

/** Delivers a robot's audio frames until the signal aborts, and then lets go of the microphone. */
export async function openMicrophone(
  onFrame: (frame: Int16Array<ArrayBuffer>) => void,
  signal: AbortSignal,
): Promise<void> {
  if (!navigator.mediaDevices) {
    throw new Error('Browsers allow the microphone only on https:// or localhost addresses. Type instead.');
  }
  const context = new AudioContext();
  let stream: MediaStream | undefined;
  const close = (): void => {
    for (const track of stream?.getTracks() ?? []) track.stop();
    void context.close();
  };
  try {
    await context.audioWorklet.addModule('/console/microphone.js');
    stream = await navigator.mediaDevices.getUserMedia({ audio: AUDIO });
  } catch (cause) {
    close();
    throw new Error(ADVICE[(cause as Error).name] ?? 'The microphone would not start. Type instead.', { cause });
  }
  if (signal.aborted) return close();
  signal.addEventListener('abort', close);
  const node = new AudioWorkletNode(context, 'microphone', { numberOfOutputs: 0 });
  node.port.onmessage = ({ data }) => signal.aborted || onFrame(data);
  context.createMediaStreamSource(stream).connect(node);
}
