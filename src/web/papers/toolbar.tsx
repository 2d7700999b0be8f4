import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Picture } from '../../papers/picture.js';
import { type ApiError, queryOf, request } from '../api.js';
import { Choice } from '../controls.js';
import { layOut } from '../graph/layout.js';
import { numbersIn, type View } from '../view-state.js';

const MODES = { similar: 'Related', prior: 'Prior', derivative: 'Derivative', tree: 'Tree' };
const DIRECTIONS = { references: 'References', citers: 'Citers', both: 'Both' };
const DEPTHS = { 1: '1', 2: '2', 3: '3', 4: '4' };
const MOST_EXPORTED = 100;

export function settingsIn(
  params: URLSearchParams,
): Record<'mode' | 'direction' | 'depth', string> & { recency: number } {
  const oneOf = (name: string, options: object, usual: string): string =>
    Object.hasOwn(options, params.get(name) ?? '') ? (params.get(name) as string) : usual;
  return {
    mode: oneOf('mode', MODES, 'similar'),
    direction: oneOf('direction', DIRECTIONS, 'references'),
    depth: oneOf('depth', DEPTHS, '2'),
    recency: Math.max(-1, Math.min(1, Number(params.get('recency')) || 0)),
  };
}

async function saveBibtex(ids: string[]): Promise<void> {
  const blob = await (
    await request(`v1/bibliography?${queryOf({ id: ids.slice(0, MOST_EXPORTED) })}`)
  ).blob();
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: 'papers.bib' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function Toolbar({
  view: { params, change },
  picture,
}: {
  view: View;
  picture: Picture | undefined;
}): JSX.Element {
  const { mode, direction, depth, recency } = settingsIn(params);
  const [failure, setFailure] = useState('');
  const exportShown = (): void => {
    const { spots } = layOut(picture as Picture, 1000, numbersIn(params, 'open'));
    setFailure(spots.length > MOST_EXPORTED ? `Only the first ${MOST_EXPORTED} were exported.` : '');
    saveBibtex(spots.map(({ paper }) => paper.id)).catch((error: ApiError) => setFailure(error.message));
  };
  return (
    <div class="toolbar">
      <Choice label="View" value={mode} options={MODES} onChange={(next) => change({ mode: next })} />
      {mode === 'tree' ? (
        <>
          <Choice
            label="Direction"
            value={direction}
            options={DIRECTIONS}
            onChange={(next) => change({ direction: next, open: undefined })}
          />
          <div class="labelled">
            Depth
            <Choice
              label="Depth"
              value={depth}
              options={DEPTHS}
              onChange={(next) => change({ depth: next })}
            />
          </div>
        </>
      ) : (
        <div class="labelled">
          Classic
          <input
            type="range"
            aria-label="From classic to recent"
            min={-1}
            max={1}
            step={0.25}
            value={recency}
            onInput={({ currentTarget }) => change({ recency: currentTarget.value }, { isSmall: true })}
          />
          Recent
        </div>
      )}
      <span class="failure" role="status">
        {failure}
      </span>
      <button disabled={!picture} onClick={exportShown}>
        Export BibTeX
      </button>
    </div>
  );
}
