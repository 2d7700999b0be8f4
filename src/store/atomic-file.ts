import { rmSync, type Stats } from 'node:fs';
import { type FileHandle, open, realpath, rename, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from '../errors.js';

type Pieces = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

const unfinished = new Set<string>();

/** Removes the temporary files of writes under way. For a process that is about to end. */
export function discardUnfinishedFiles(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/**
 * Writes under a temporary name and then renames, so that `path` holds either what it held before or all of
 * the new content. An error from `pieces` comes through unchanged.
 */
export async function writeFileAtomically(path: string, pieces: Pieces): Promise<void> {
  const explained = <T>(action: Promise<T>): Promise<T> =>
    action.catch((cause: unknown) => Promise.reject(fileError('write', path, cause)));

  const writeTo = async (
    destination: string,
    flags: string,
    finish?: (file: FileHandle) => Promise<void>,
  ): Promise<void> => {
    const file = await explained(open(destination, flags));
    try {
      for await (const piece of pieces) await explained(file.writeFile(piece));
      if (finish) await explained(finish(file));
    } finally {
      await file.close();
    }
  };

  const existing: Stats | undefined = await stat(path).catch(() => undefined);
  // A device or a named pipe, such as /dev/null, must not be replaced.
  if (existing && !existing.isFile()) return writeTo(path, 'w');

  const target = existing ? await explained(realpath(path)) : path;
  const suffix = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${suffix}.tmp`);
  unfinished.add(temporary);
  try {
    await writeTo(temporary, 'wx', async (file) => {
      if (existing) await file.chmod(existing.mode);
      await file.sync();
    });
    await explained(rename(temporary, target));
  } finally {
    rmSync(temporary, { force: true });
    unfinished.delete(temporary);
  }
}
