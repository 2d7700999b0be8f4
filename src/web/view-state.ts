// The URL holds the view, after its #, so that it can be sent or reloaded.
import { useEffect, useState } from 'preact/hooks';
import { type Fields, queryOf } from './api.js';

export interface View {
  params: URLSearchParams;
  /** A small change, such as a selection, takes no place in the history. */
  change: (fields: Fields, options?: { isSmall: boolean }) => void;
}

function currentParams(): URLSearchParams {
  return new URLSearchParams(location.hash.slice(1));
}

export function useView(): View {
  const [params, setParams] = useState(currentParams);
  useEffect(() => addEventListener('hashchange', () => setParams(currentParams())), []);
  const change: View['change'] = (fields, options) => {
    const old = currentParams();
    const kept = Object.fromEntries([...old.keys()].map((name) => [name, old.getAll(name)]));
    history[options?.isSmall ? 'replaceState' : 'pushState'](null, '', `#${queryOf({ ...kept, ...fields })}`);
    setParams(currentParams());
  };
  return { params, change };
}

/** A number for each of some ids, kept as `NUMBER:ID`. */
export function numbersIn(params: URLSearchParams, name: string): Map<string, number> {
  const pairs = params.getAll(name).flatMap((text) => {
    const [, number, id] = /^(-?[\d.]+):(.+)$/s.exec(text) ?? [];
    return Number.isFinite(Number(number)) ? [[id, Number(number)] as const] : [];
  });
  return new Map(pairs);
}

export function asField(numbers: ReadonlyMap<string, number>): string[] {
  return Array.from(numbers, ([id, number]) => `${number}:${id}`);
}
