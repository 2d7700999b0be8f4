import { privateCopy } from '../compute/private-copy.js';
import { numberIn, textIn, valueIn } from './graph-view.js';
import type { Plan } from './plan.js';
import type { Program } from './program.js';
import { compileRows, type RowsFactory } from './rows.js';
import { defineSweep, type Sweep } from './sweep.js';

/** One program's own copy of everything on the hot path. */
export interface Compiled {
  sweep: Sweep;
  stateRows: RowsFactory;
  messageRows: RowsFactory;
}

const CACHE_SIZE = 64;
const cache = new Map<string, Compiled>();

export function sourceOf(program: Program): string {
  const names = ['initialState', 'vertexProgram', 'sendMessage', 'mergeMessage'] as const;
  return names.map((name) => program[name].toString()).join('\n');
}

/** Keyed by source text, so that a program defined anew for each call still finds its optimised code. */
export function compile({ program, state, message }: Plan): Compiled {
  const key = JSON.stringify([state, message]) + sourceOf(program);
  const scalarMessage = message?.[0].name === null && message[0].width === null;
  const compiled = cache.get(key) ?? {
    sweep: privateCopy(defineSweep)({
      noMessage: scalarMessage ? NaN : undefined,
      numberIn,
      textIn,
      valueIn,
    }),
    stateRows: compileRows(state, 'the state'),
    messageRows: compileRows(message, 'the message'),
  };

  // A map keeps its order of insertion, so its first key is the least recently used.
  cache.delete(key);
  cache.set(key, compiled);
  if (cache.size > CACHE_SIZE) cache.delete(cache.keys().next().value as string);
  return compiled;
}
