// A graph as the library holds it, on Spark: its vertices are in this process, and its edges are not.
import { Arena } from '../../compute/arena.js';
import { UsageError } from '../../errors.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Columns } from '../../graph/columns.js';
import { type Degrees, GraphStore } from '../../graph/store.js';
import type { StringTable } from '../../graph/string-table.js';
import type { EngineOptions } from './options.js';
import { cutIntoPieces } from './pieces.js';
import { type BuildParams, buildShards, type SparkGraph } from './shards.js';
import type { Spark } from './spark.js';
import { schemaOf } from './vertex-rows.js';

/** A task's memory is a few times its edges' and their ends'. This keeps it within a gigabyte. */
export const EDGES_A_PARTITION = 8_000_000;

export interface RemoteEdges {
  edgeCount: number;
  weighted: boolean;
  /** Where they are. */
  engine: EngineOptions;
  place(spark: Spark, bothWays: boolean): Promise<SparkGraph>;
}

export class SparkStore extends GraphStore {
  override readonly isRemote = true;

  constructor(
    ids: StringTable,
    columns: Columns,
    degrees: Degrees,
    readonly remote: RemoteEdges,
  ) {
    const none = new Int32Array(0);
    const noEdges = { offsets: none, neighbours: none, weights: undefined, columns: new Map() };
    super(new Arena(), ids, columns, noEdges, undefined, degrees);
  }

  override get edgeCount(): number {
    return this.remote.edgeCount;
  }

  override get weighted(): boolean {
    return this.remote.weighted;
  }

  override get incoming(): Adjacency {
    throw new UsageError(
      "The graph's edges are on Spark, and this needs them here. Read it without engine: 'spark'.",
    );
  }
}

/** Sends a graph from this process's memory, with the given vertex columns. */
export async function uploadGraph(
  spark: Spark,
  store: GraphStore,
  bothWays: boolean,
  columns: Columns,
): Promise<SparkGraph> {
  const edges = store.edges();
  const params: BuildParams = {
    partitionCount: await spark.partitionsFor(store.edgeCount * (bothWays ? 2 : 1), EDGES_A_PARTITION),
    foldsDois: store.ids.foldsDois,
    bothWays,
    weightType: edges.weights && (edges.weights instanceof Float32Array ? 'f32' : 'f64'),
    duplicates: 'keep',
    vertexSchema: schemaOf(columns),
    edgeSchema: schemaOf(edges.columns),
  };
  const pieces = await spark.upload(cutIntoPieces({ ids: store.ids.share(), columns }, edges, params));
  return (await buildShards(spark, params, [pieces])).graph;
}
