// Seeded, generated inputs. They are written once, to an ignored folder.
import { existsSync, mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { indices } from '#dist/compute/arrays.js';
import { Random } from '#dist/compute/random.js';
import { inPieces } from '#dist/io/output/formats.js';
import { writeFileAtomically } from '#dist/store/atomic-file.js';
import { ROOT } from './measure.js';

const FOLDER = new URL('.cache/bench/', ROOT);

export function scratchPath(name: string): string {
  mkdirSync(FOLDER, { recursive: true });
  return fileURLToPath(new URL(name, FOLDER));
}

export async function generatedFile(name: string, lines: () => Iterable<string>): Promise<string> {
  const path = scratchPath(name);
  if (!existsSync(path)) {
    console.error(`Generating ${name}…`);
    await writeFileAtomically(path, inPieces(lines()));
  }
  return path;
}

/** One edge as `source * 2^scale + target`, by Graph500's chances for the four quadrants. */
function rmatEdge(scale: number, random: Random): number {
  let source = 0;
  let target = 0;
  for (let level = 0; level < scale; level++) {
    const draw = random.uniform();
    const isLower = draw >= 0.57 + 0.19;
    const isRight = isLower ? draw >= 0.95 : draw >= 0.57;
    source = source * 2 + (isLower ? 1 : 0);
    target = target * 2 + (isRight ? 1 : 0);
  }
  return source * 2 ** scale + target;
}

/** Distinct edges in random order, over about a tenth as many ids, which are scrambled. */
export function* rmatEdges(edgeCount: number): Generator<[source: number, target: number]> {
  const random = new Random(1);
  const scale = Math.ceil(Math.log2(edgeCount / 10));
  const drawn = Float64Array.from({ length: Math.ceil(edgeCount * 1.25) }, () =>
    rmatEdge(scale, random),
  ).sort();
  const distinct = random.shuffle(drawn.filter((edge, index) => edge !== drawn[index - 1]));
  if (distinct.length < edgeCount) throw new Error('Too few distinct edges were drawn');
  const names = random.shuffle(indices(2 ** scale));
  for (const edge of distinct.subarray(0, edgeCount)) {
    yield [names[Math.floor(edge / 2 ** scale)], names[edge % 2 ** scale]];
  }
}

export function rmatFile(edgeCount: number): Promise<string> {
  return generatedFile(`rmat-${edgeCount}.csv`, function* () {
    yield 'source,target';
    for (const [source, target] of rmatEdges(edgeCount)) yield `${source},${target}`;
  });
}
