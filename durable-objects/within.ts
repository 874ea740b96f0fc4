/** Gives up on work that cannot be aborted, and leaves no timer to keep the object awake. */
export async function within<T>(ms: number, subject: string, work: Promise<T>): Promise<T> {
  let timer: number | null = null;
  const timeout = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`${subject} did not answer within ${ms} ms`)), ms);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
