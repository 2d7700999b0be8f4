import { addressOf } from './address.js';
import { s3Client } from './client.js';
import { s3Error } from './problems.js';

/** How many connections in a row may break without giving a byte. */
const MAX_FRUITLESS_BREAKS = 3;

async function* resumingOnBreaks(path: string): AsyncGenerator<Buffer> {
  const address = addressOf(path);
  const client = await s3Client();
  let position = 0;
  let version: string | undefined;
  let fruitlessBreaks = 0;
  for (;;) {
    // IfMatch keeps the start of one version from being joined to the end of another.
    const rest = position === 0 ? {} : { Range: `bytes=${position}-`, IfMatch: version };
    const response = await client.getObject({ ...address, ...rest });
    version = response.ETag;
    try {
      for await (const chunk of response.Body as AsyncIterable<Buffer>) {
        position += chunk.length;
        fruitlessBreaks = 0;
        yield chunk;
      }
      return;
    } catch (thrown) {
      // The SDK repeats a failed request, but not a body that breaks off.
      if (++fruitlessBreaks > MAX_FRUITLESS_BREAKS) throw thrown;
    }
  }
}

/** Streams an object. */
export async function* readObject(path: string): AsyncGenerator<Buffer> {
  try {
    yield* resumingOnBreaks(path);
  } catch (cause) {
    throw s3Error('read', path, cause);
  }
}
