// What `pagerank` and `run` say of their results, on either engine.
import type { PageRankResult } from '../algorithms/pagerank.js';
import type { GraphStore } from '../graph/store.js';
import type { IndexedValues } from '../graph/vertex-values.js';
import type { OutputRow } from '../io/output/values.js';
import { DetailReader } from '../papers/details.js';
import type { PregelResult, RunSummary } from '../pregel/result.js';
import { counted } from '../wording.js';
import { edgesAmong } from './graph-edges.js';
import type { Listing } from './output.js';

const STOP_REASONS = {
  converged: 'no message was left',
  maxIterations: 'it reached its limit',
  stopped: 'the program stopped it',
};

export function describeEnding({ supersteps, stopReason }: RunSummary<unknown>): string {
  return `The run ended after ${counted(supersteps, 'superstep')}: ${STOP_REASONS[stopReason]}.`;
}

/** A note says so too, but `--quiet` must not hide it. */
export function warnUnlessConverged(
  { converged, residual, iterations }: Pick<PageRankResult, 'converged' | 'residual' | 'iterations'>,
  flags: { iterations?: number; quiet?: boolean },
): void {
  if (converged || flags.iterations !== undefined || !flags.quiet) return;
  process.stderr.write(
    `warning: PageRank did not converge: L1 residual ${residual} after ${iterations} rounds.\n`,
  );
}

/** Each vertex's final state, in order of id. */
export function stateListing(store: GraphStore, result: PregelResult<unknown, unknown>): Listing {
  const { at } = result as PregelResult<unknown> & IndexedValues<unknown>;
  const details = new DetailReader(store);
  function* rows(): Generator<OutputRow> {
    for (const vertex of store.idOrder) {
      yield details.addTo({ id: store.ids.get(vertex), value: at(vertex) }, vertex);
    }
  }
  return {
    fields: ['id', 'value', ...details.fields],
    rows: rows(),
    total: store.vertexCount,
    edgesOf: edgesAmong(store),
  };
}
