// Collect seeds, and explore what is related to them or the tree of one.
import type { JSX } from 'preact';
import type { Picture, PicturedPaper } from '../../papers/picture.js';
import type { PaperRow } from '../../server/queries/papers.js';
import { queryOf, useApi } from '../api.js';
import { Loaded, Search } from '../controls.js';
import { bylineOf, Explorer } from '../graph/explorer.js';
import { nameOf } from '../graph/layout.js';
import { asField, numbersIn, type View } from '../view-state.js';
import { settingsIn, Toolbar } from './toolbar.js';

const RELATED_COUNT = 20;

function Welcome({ onPick }: { onPick: (id: string) => void }): JSX.Element {
  return (
    <section>
      <h1>What should I read next?</h1>
      <p class="lead">Search for papers that you know, or start from one of the most influential.</p>
      <Loaded from={useApi<PaperRow[]>('v1/papers?top=9')}>
        {(papers) => (
          <div class="tiles">
            {papers.map((paper) => (
              <button key={paper.id} class="card tile" onClick={() => onPick(paper.id)}>
                <span class="title">{nameOf(paper)}</span>
                <span class="byline">{bylineOf(paper)}</span>
              </button>
            ))}
          </div>
        )}
      </Loaded>
    </section>
  );
}

function Seed({ id, onRemove }: { id: string; onRemove: () => void }): JSX.Element {
  const { data = { id }, error } = useApi<PaperRow>(`v1/papers/${encodeURIComponent(id)}`);
  return (
    <li class={error ? 'failure' : ''} title={error?.message ?? nameOf(data)}>
      <span>{nameOf(data)}</span>
      <button aria-label={`Remove ${nameOf(data)}`} onClick={onRemove}>
        ×
      </button>
    </li>
  );
}

export function Papers({ view }: { view: View }): JSX.Element {
  const { params, change } = view;
  const seeds = [...new Set(params.getAll('seed'))];
  const { mode, recency, depth, direction } = settingsIn(params);
  const root = params.get('root') ?? seeds[0];
  const url =
    mode === 'tree'
      ? `page/tree?${queryOf({ id: root, depth, direction })}`
      : `page/related?${queryOf({ seed: seeds, view: mode, recency, top: RELATED_COUNT })}`;
  const picture = useApi<Picture>(seeds.length > 0 ? url : undefined, { delay: 40 });
  const unfolded = numbersIn(params, 'open');
  const setSeeds = (seed: string[]): void =>
    change({ seed, root: undefined, selected: undefined, open: undefined });

  const actionsFor = ({ id, isSeed }: PicturedPaper): JSX.Element => (
    <>
      {!seeds.includes(id) && (
        <button onClick={() => change({ seed: [...seeds, id], selected: undefined })}>Add as a seed</button>
      )}
      {!(mode === 'tree' && isSeed) && (
        <button onClick={() => change({ mode: 'tree', root: id, selected: undefined, open: undefined })}>
          Show its tree
        </button>
      )}
    </>
  );
  return (
    <>
      <Search<PaperRow>
        label="Search by title, author or DOI"
        path="v1/papers"
        describe={(paper) => [nameOf(paper), bylineOf(paper)]}
        onPick={({ id }) => setSeeds([...seeds, id])}
      />
      {seeds.length === 0 ? (
        <Welcome onPick={(id) => setSeeds([id])} />
      ) : (
        <>
          <ul class="chips" aria-label="Seeds">
            {seeds.map((id) => (
              <Seed key={id} id={id} onRemove={() => setSeeds(seeds.filter((other) => other !== id))} />
            ))}
          </ul>
          <Toolbar view={view} picture={picture.data} />
          <Loaded from={picture}>
            {(data) => (
              <Explorer
                picture={data}
                selected={params.get('selected') ?? undefined}
                unfolded={unfolded}
                actionsFor={actionsFor}
                onSelect={(selected) => change({ selected }, { isSmall: true })}
                onUnfold={(id, count) =>
                  change({ open: asField(unfolded.set(id, count)) }, { isSmall: true })
                }
              />
            )}
          </Loaded>
        </>
      )}
    </>
  );
}
