import { type Command, InvalidArgumentError, Option } from 'commander';
import { quote, UsageError } from '../../errors.js';
import { DATA_SETS, download } from '../../io/downloads.js';
import { type CommonFlags, formatOption } from '../flags.js';
import { cleaningUpOnSignals, Output } from '../output.js';
import { clearProgress, noteWriter, progressWriter } from '../terminal.js';

type Flags = CommonFlags & { cache?: string; mirror?: string; force?: boolean };

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

async function fetchDataSet(name: string | undefined, flags: Flags): Promise<void> {
  if (name === undefined) {
    return new Output(flags).list({
      fields: ['name', 'description', 'url'],
      rows: DATA_SETS.map((dataSet) => ({ ...dataSet })),
    });
  }
  // "hep-th" will do for "cit-hepth".
  const bare = (text: string): string => text.toLowerCase().replace(/^cit-|-/g, '');
  const dataSet = DATA_SETS.find((candidate) => bare(candidate.name) === bare(name));
  if (!dataSet) {
    throw new UsageError(
      `There is no data set ${quote(name)}. Choose from ${DATA_SETS.map((known) => known.name).join(', ')}.`,
    );
  }

  const onNote = noteWriter(flags);
  const showProgress = progressWriter(flags);
  const onProgress = (bytes: number, total: number | undefined): void =>
    showProgress(() => `${dataSet.name}: ${megabytes(bytes)}${total ? ` of ${megabytes(total)}` : ''}`);
  onNote(`Terms: ${dataSet.terms}`);
  const path = await cleaningUpOnSignals(() => download(dataSet, { ...flags, onNote, onProgress }));
  clearProgress();
  // The bare path, so that `graphrec stats $(graphrec download ml-1m)` works.
  if (flags.format === undefined) process.stdout.write(`${path}\n`);
  else await new Output(flags).list({ fields: ['name', 'path'], rows: [{ name: dataSet.name, path }] });
}

function webAddress(text: string): string {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('It must be an http or https URL.');
}

export function declare(command: Command): void {
  command
    .argument('[name]', 'the data set; leave it out for the list')
    .addOption(
      new Option('--cache <folder>', 'where files are kept (default: graphrec in your cache folder)').env(
        'GRAPHREC_CACHE',
      ),
    )
    .addOption(
      new Option('--mirror <url>', 'fetch the files from under this URL')
        .env('GRAPHREC_MIRROR')
        .argParser(webAddress),
    )
    .option('--force', 'fetch it even if it is in the cache')
    .addOption(formatOption())
    .option('-q, --quiet', 'no notes and no progress')
    .option('--verbose', 'show the stack trace of an error')
    .action(fetchDataSet);
}
