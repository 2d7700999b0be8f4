// Turns a user's TypeScript or JavaScript file into a module that any thread can import, with no file written.
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type BuildFailure, type Plugin } from 'esbuild';
import { InputError } from '../errors.js';

const OWN_ENTRY = new URL('../index.js', import.meta.url).href;

export interface Bundle {
  code: string;
  /** Its sources are relative to `folder`. */
  sourceMap: string;
  folder: string;
}

/** `graphrec` is this copy, installed near the program or not. Other packages are imported from where they are. */
const packagesStayOutside: Plugin = {
  name: 'packages-stay-outside',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData === 'resolving' || kind === 'entry-point') return undefined;
      if (path === 'graphrec') return { path: OWN_ENTRY, external: true };
      const found = await bundler.resolve(path, { kind, resolveDir, pluginData: 'resolving' });
      const isPackage = kind === 'import-statement' && /node_modules.*\.[cm]?js$/.test(found.path);
      return isPackage ? { path: pathToFileURL(found.path).href, external: true } : undefined;
    });
  },
};

export async function bundleProgram(path: string): Promise<Bundle> {
  const folder = dirname(path);
  try {
    const { outputFiles } = await build({
      entryPoints: [path],
      absWorkingDir: folder,
      outfile: 'program.js',
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(path).href) },
      plugins: [packagesStayOutside],
    });
    const output = (extension: string): string =>
      outputFiles.find((file) => file.path.endsWith(extension))?.text ?? '';
    return { code: output('.js'), sourceMap: output('.map'), folder };
  } catch (cause) {
    const first = (cause as Partial<BuildFailure>).errors?.[0];
    if (!first) throw cause;
    const place = first.location
      ? `${first.location.file}:${first.location.line}:${first.location.column + 1}`
      : path;
    throw new InputError(`${place}: ${first.text}`, { cause });
  }
}
