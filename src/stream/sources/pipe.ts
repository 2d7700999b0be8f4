import type { Readable } from 'node:stream';
import { type Line, LineCutter } from './lines.js';
import { type LineSource, type SourceContext, untilAborted } from './source.js';

/** Standard input, or a named pipe. It has no position to come back to. */
export function pipeSource(pipe: Readable, name: string, { signal }: SourceContext): LineSource {
  async function* lines(): AsyncGenerator<Line[]> {
    const cutter = new LineCutter(name);
    try {
      for await (const chunk of untilAborted<Buffer>(pipe, signal)) yield cutter.cut(chunk);
      if (!signal.aborted) yield cutter.finish();
      // These have left the pipe already, so nobody else could read them.
      else if (pipe.readableLength > 0) yield cutter.cut(pipe.read() as Buffer);
    } finally {
      pipe.destroy();
    }
  }
  return { lines: lines() };
}
