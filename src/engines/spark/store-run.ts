// `runProgram` on Spark, for callers that want every final state in this process.
import { UsageError } from '../../errors.js';
import type { GraphStore } from '../../graph/store.js';
import type { SharedStrings } from '../../graph/string-table.js';
import { compile } from '../../pregel/compiled.js';
import { allocateFields } from '../../pregel/layout.js';
import type { FinishedRun } from '../../pregel/result.js';
import type { ProgramOptions, RunOptions } from '../options.js';
import type { Extras, LoadedProgram } from '../run.js';
import { withSpark } from './applications.js';
import { PreparedRun } from './engine.js';
import type { ShardVertices } from './shards.js';
import { SparkStore, uploadGraph } from './spark-store.js';
import { type PackedStates, unpackStates } from './states.js';
import type { OwnStates } from './superstep.js';
import { defineTask, type TaskContext } from './task.js';
import { findAll } from './vertex-rows.js';
import { uploadColumns } from './vertices.js';

const labelStates = defineTask(
  'label states',
  (
    _: null,
    task: TaskContext<
      { vertices: ShardVertices; own: OwnStates },
      { labelled: { ids: SharedStrings; states: PackedStates } }
    >,
  ) => task.keep('labelled', { ids: task.inputs.vertices[0].ids, states: task.inputs.own[0].states }),
);

export async function runStoreOnSpark<State, P, A>(
  store: GraphStore,
  loaded: LoadedProgram<State, P, A>,
  options: RunOptions & ProgramOptions<NoInfer<P>>,
  extras: Extras,
): Promise<FinishedRun<State, A>> {
  const remote = store instanceof SparkStore ? store.remote : undefined;
  if (options.engine === 'threads') {
    throw new UsageError(
      "The graph's edges are on Spark. To run on threads, read it without engine: 'spark'.",
    );
  }
  const prepared = await PreparedRun.of(loaded, options, extras.useKernel);
  const { plan } = prepared;
  const columns = new Map([...(loaded.isBuiltIn ? [] : store.columns), ...(extras.columns ?? [])]);

  return withSpark({ ...options, ...remote?.engine }, async (spark) => {
    const graph = await (remote?.place(spark, plan.sendsToSrc) ??
      uploadGraph(spark, store, plan.sendsToSrc, columns));
    const hasOtherColumns = remote && columns.size > 0;
    const uploaded = hasOtherColumns
      ? [await uploadColumns(spark, graph, { ids: store.ids.share(), columns })]
      : [];
    const { states: own, ...run } = await prepared.runOn(spark, graph, remote ? uploaded : [graph.columns]);

    const arrays = allocateFields(plan.state, store.vertexCount);
    const labelled = await spark.run(
      labelStates,
      null,
      { vertices: graph.vertices, own },
      graph.partitionCount,
    );
    for await (const { ids, states } of spark.fetch(labelled.kept('labelled'), graph.partitionCount)) {
      const vertices = findAll(store.ids, ids);
      if (vertices.includes(-1)) {
        throw new UsageError('The files of the graph have changed since it was read.');
      }
      unpackStates(plan.state, states, arrays, 0, vertices);
    }
    const rows = compile(plan).stateRows(arrays, false);
    return {
      ...run,
      arrays,
      vertices: undefined,
      stateOf: (vertex) => rows.get(vertex) as State,
    };
  });
}
