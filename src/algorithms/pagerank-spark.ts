// PageRank where no process has all the vertices. The program, the checks and the notes are pagerank.ts's.
import { builtIn } from '../engines/run.js';
import { PreparedRun } from '../engines/spark/engine.js';
import type { ReadGraph } from '../engines/spark/read-graph.js';
import type { SparkGraph } from '../engines/spark/shards.js';
import type { Spark } from '../engines/spark/spark.js';
import type { OwnStates } from '../engines/spark/superstep.js';
import { type Blocks, defineTask, type TaskContext } from '../engines/spark/task.js';
import { numberColumn, tableOf } from '../engines/spark/vertex-rows.js';
import { joinColumns, type VertexInputs } from '../engines/spark/vertices.js';
import type { Columns } from '../graph/columns.js';
import {
  checkRestartTotal,
  fillPriors,
  type PageRankOptions,
  pageRankRun,
  summarizeRun,
} from './pagerank.js';
import program, { RESTART_COLUMN } from './pagerank-program.js';
import { refuseNegativeWeightAt } from './weights.js';

export const SCORE_COLUMN = 'graphrec:score';

/** `from` has ids that are known to be in the graph. */
export type SparkPageRankOptions = Omit<PageRankOptions, 'from' | 'prior'> & {
  from?: string[];
  prior?: string;
};

type Restarts = Pick<SparkPageRankOptions, 'from' | 'prior'> & { foldsDois: boolean };

const weighRestarts = defineTask(
  'weigh restarts',
  (
    { from = [], prior, foldsDois }: Restarts,
    task: TaskContext<VertexInputs, { restarts: Float64Array }>,
  ) => {
    const ids = tableOf(task.inputs.vertices[0].ids, foldsDois);
    const restarts = new Float64Array(ids.size);
    for (const vertex of from.map((id) => ids.indexOf(id))) if (vertex >= 0) restarts[vertex] = 1;
    if (prior !== undefined) fillPriors({ ids, columns: joinColumns(task.inputs.columns) }, prior, restarts);
    task.keep('restarts', restarts);
    return restarts.reduce((sum, weight) => sum + weight, 0);
  },
);

const scaleRestarts = defineTask(
  'scale restarts',
  (total: number, task: TaskContext<{ restarts: Float64Array }, { columns: Columns }>) => {
    const restarts = task.inputs.restarts[0].map((weight) => weight / total);
    task.keep('columns', new Map([[RESTART_COLUMN, numberColumn(restarts)]]));
  },
);

const listScores = defineTask(
  'list scores',
  (scale: number, task: TaskContext<{ own: OwnStates }, { columns: Columns }>) => {
    const scores = (task.inputs.own[0].states[0] as Float64Array).map((rank) => rank * scale);
    task.keep('columns', new Map([[SCORE_COLUMN, numberColumn(scores)]]));
  },
);

async function restartColumn(
  spark: Spark,
  graph: SparkGraph,
  options: SparkPageRankOptions,
): Promise<Blocks<Columns>> {
  const { vertices, columns, foldsDois, partitionCount } = graph;
  const params = { from: options.from, prior: options.prior, foldsDois };
  const weighed = await spark.run(weighRestarts, params, { vertices, columns }, partitionCount);
  const total = weighed.reports.reduce((sum, part) => sum + part, 0);
  checkRestartTotal(total, options);
  return (await spark.run(scaleRestarts, total, { restarts: weighed.kept('restarts') }, partitionCount)).kept(
    'columns',
  );
}

/** The scores are in `SCORE_COLUMN`. */
export async function pageRankOnSpark(
  spark: Spark,
  { graph, negativeWeightPlace }: ReadGraph,
  options: SparkPageRankOptions,
): Promise<ReturnType<typeof summarizeRun> & { scores: Blocks<Columns> }> {
  const runOptions = pageRankRun(options);
  refuseNegativeWeightAt(negativeWeightPlace, 'PageRank');
  const prepared = await PreparedRun.of(builtIn(program), runOptions);
  const restarts = runOptions.params.personalized ? [await restartColumn(spark, graph, options)] : [];
  const run = await prepared.runOn(spark, graph, restarts);
  const outcome = summarizeRun(run, options);

  const scale = options.scale === 'count' ? graph.vertexCount : 1;
  const listed = await spark.run(listScores, scale, { own: run.states }, graph.partitionCount);
  await spark.release(run.states, ...restarts);
  return { ...outcome, scores: listed.kept('columns') };
}
