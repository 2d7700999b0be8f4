import { once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** `cut` breaks the connection after the first piece of the reply, `hold` never answers, and `deny` answers 403. */
export type Fault = 'cut' | 'hold' | 'deny';

/** The address of a relay to a test's own S3 server, which spoils chosen requests. It lasts as long as the test. */
export async function startRelay(
  endpoint: string,
  faultOf: (request: IncomingMessage) => Fault | undefined,
): Promise<string> {
  const server = createServer((incoming, outgoing) => {
    const fault = faultOf(incoming);
    if (fault === 'hold') return;
    if (fault === 'deny') {
      incoming
        .resume()
        .on('end', () => outgoing.writeHead(403).end('<Error><Code>AccessDenied</Code></Error>'));
      return;
    }
    const { method, headers, url: path } = incoming;
    const forwarded = request(endpoint, { method, headers, path }, (reply) => {
      outgoing.writeHead(reply.statusCode as number, reply.headers);
      outgoing.on('close', () => reply.destroy());
      if (fault === 'cut') reply.once('data', (piece) => outgoing.write(piece, () => outgoing.destroy()));
      else reply.pipe(outgoing);
    });
    incoming.pipe(forwarded).on('error', () => outgoing.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
