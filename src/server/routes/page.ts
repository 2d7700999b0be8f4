import { readFileSync } from 'node:fs';
import type { App } from './schemas.js';

const FILES = {
  '/': ['index.html', 'text/html'],
  '/app.js': ['app.js', 'text/javascript'],
  '/style.css': ['style.css', 'text/css'],
};

export function addPageRoutes(app: App): void {
  for (const [path, [name, type]] of Object.entries(FILES)) {
    const content = readFileSync(new URL(`../../web/${name}`, import.meta.url));
    app.get(path, { schema: { hide: true }, config: { isPublic: true } }, (_, reply) =>
      reply.type(`${type}; charset=utf-8`).header('cache-control', 'no-cache').send(content),
    );
  }
}
