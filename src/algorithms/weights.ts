import { firstIndexWhere } from '../compute/arrays.js';
import { InputError, quote } from '../errors.js';
import type { GraphStore } from '../graph/store.js';

/** `algorithm` is the name of whatever would go wrong on a negative weight. */
export function refuseNegativeWeights(store: GraphStore, algorithm: string): void {
  const { offsets, neighbours, weights } = store.incoming;
  if (!weights) return;
  for (let slot = 0; slot < weights.length; slot++) {
    if (weights[slot] >= 0) continue;
    if (store.negativeWeightPlace) {
      throw new InputError(
        `${store.negativeWeightPlace}: the weight is negative, and ${algorithm} needs weights of 0 or more.`,
      );
    }
    const target = firstIndexWhere(store.vertexCount, (vertex) => offsets[vertex + 1] > slot);
    const edge = `${quote(store.ids.get(neighbours[slot]))} to ${quote(store.ids.get(target))}`;
    throw new InputError(
      `The edge from ${edge} has weight ${weights[slot]}, and ${algorithm} needs weights of 0 or more.`,
    );
  }
}
