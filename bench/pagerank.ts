import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { pagerank, readGraph } from 'graphrec';
import { rmatFile, scratchPath } from './support/inputs.js';
import {
  alternately,
  checkClose,
  COMMAND,
  costOfProcess,
  duration,
  type Finding,
  median,
  medianCost,
  megabytes,
} from './support/measure.js';

const PEER = fileURLToPath(new URL('./peers/graphology-pagerank.js', import.meta.url));

function readScores(path: string): Map<string, number> {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  return new Map(rows.map(([, id, score]) => [id, Number(score)]));
}

async function againstGraphology(): Promise<Finding[]> {
  const edges = await rmatFile(1_000_000);
  const [ownOutput, peerOutput] = ['own.csv', 'peer.csv'].map(scratchPath);
  const costs = await alternately(5, [
    () => costOfProcess([COMMAND, 'pagerank', edges, '--quiet', '--output', ownOutput]),
    () => costOfProcess([PEER, edges, peerOutput]),
  ]);
  const [own, peer] = costs.map(medianCost);

  const ownScores = readScores(ownOutput);
  const distance = [...readScores(peerOutput)].reduce(
    (sum, [id, score]) => sum + Math.abs(score - (ownScores.get(id) ?? NaN)),
    0,
  );
  checkClose('PageRank against graphology', distance, 1e-8);
  const what = '1M edges, file to ranks, against csv-parse + graphology';
  return [
    {
      what: `${what}: speed`,
      ratio: peer.seconds / own.seconds,
      unit: '×',
      atLeast: 15,
      detail: `${duration(own.seconds)} against ${duration(peer.seconds)}`,
    },
    {
      what: `${what}: memory`,
      ratio: own.peakBytes / peer.peakBytes,
      unit: '×',
      atMost: 0.25,
      detail: `${megabytes(own.peakBytes)} against ${megabytes(peer.peakBytes)}`,
    },
  ];
}

async function atTenMillionEdges(): Promise<Finding[]> {
  const edgeCount = 10_000_000;
  const edges = await rmatFile(edgeCount);
  const whole = costOfProcess([
    COMMAND,
    'pagerank',
    edges,
    '--quiet',
    '--threads',
    '2',
    '--output',
    scratchPath('own.csv'),
  ]);

  const graph = await readGraph(edges);
  const rounds = 50;
  const residuals = new Set<number>();
  // From the end of superstep 1, which may include the pool's start, to the end of the last.
  const secondsEach = async (threads: number): Promise<number> => {
    const ends: number[] = [];
    const { residual } = await pagerank(graph, {
      threads,
      iterations: rounds + 1,
      damping: 0.99,
      onProgress: () => ends.push(performance.now()),
    });
    residuals.add(residual);
    return (ends[rounds + 1] - ends[1]) / rounds / 1000;
  };
  const [one, two] = (await alternately(7, [() => secondsEach(1), () => secondsEach(2)])).map(median);
  checkClose('PageRank on one and two threads', residuals.size - 1, 0);
  return [
    {
      what: '10M edges, a superstep: two threads against one',
      ratio: one / two,
      unit: '×',
      atLeast: 1.6,
      detail: `${duration(two)} against ${duration(one)}`,
    },
    {
      what: '10M edges, file to ranks: peak memory',
      ratio: whole.peakBytes / edgeCount,
      unit: ' bytes an edge',
      atMost: 60,
      detail: `${megabytes(whole.peakBytes)}, in ${duration(whole.seconds)}`,
    },
  ];
}

export default async function measure(): Promise<Finding[]> {
  return [...(await againstGraphology()), ...(await atTenMillionEdges())];
}
