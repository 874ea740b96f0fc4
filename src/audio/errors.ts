/** Audio that cannot be decoded, or that passes a limit. The message names the cause and is safe to log. */
export class AudioError extends Error {
  readonly code: 'BAD_AUDIO' | 'LIMIT';

  constructor(message: string, code: AudioError['code'] = 'BAD_AUDIO') {
    super(message);
    this.name = 'AudioError';
    this.code = code;
  }
}
