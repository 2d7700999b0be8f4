// Who may ask. Another site in the user's browser sends its own Origin or, after rebinding its name to this
// machine, its own Host; both are refused.
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { HttpError } from './http-error.js';

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

export interface Access {
  host: string;
  token?: string;
  /** Names under which it is reached, as behind a proxy. */
  allowHost?: string[];
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

export function guard(app: FastifyInstance, { host, token, allowHost = [] }: Access): void {
  const names = new Set(
    [...allowHost, ...(isLoopback(host) ? [] : [host, hostname()])].map((name) => name.toLowerCase()),
  );
  const expected = token === undefined ? undefined : digestOf(token);
  const isOwnName = (name: string): boolean =>
    isLoopback(name) || names.has(name) || (!isLoopback(host) && (isIP(name) !== 0 || token !== undefined));

  function refusalOf({ headers, url, routeOptions }: FastifyRequest): HttpError | undefined {
    const { host: given = '', origin, authorization = '' } = headers;
    if (
      !isOwnName(
        given
          .toLowerCase()
          .replace(/:\d+$/, '')
          .replace(/^\[(.*)\]$/, '$1'),
      )
    ) {
      return new HttpError(403, 'The Host is not one of this server. --allow-host adds a name.');
    }
    // A link from elsewhere may open the page, and nothing else.
    const isFromElsewhere =
      /^(cross|same)-site$/.test(headers['sec-fetch-site'] ?? '') && !/^\/($|\?)/.test(url);
    const isOwnOrigin = origin === undefined || origin === `http://${given}` || origin === `https://${given}`;
    if (isFromElsewhere || !isOwnOrigin) return new HttpError(403, 'Other sites may not use this server.');
    if (
      !expected ||
      routeOptions.config.isPublic ||
      timingSafeEqual(expected, digestOf(authorization.replace(/^bearer +/i, '')))
    ) {
      return undefined;
    }
    return new HttpError(401, 'This needs the token, as "Authorization: Bearer TOKEN".');
  }

  app.addHook('onRequest', (request, reply, done) => {
    const refusal = refusalOf(request);
    reply.headers(HEADERS);
    if (refusal?.statusCode === 401) reply.header('www-authenticate', 'Bearer');
    done(refusal);
  });
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** It needs no token, since it holds no data. */
    isPublic?: boolean;
  }
}
