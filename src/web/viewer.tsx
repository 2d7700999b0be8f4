// The script of an exported file.
import { type JSX, render } from 'preact';
import { useState } from 'preact/hooks';
import type { Picture } from '../papers/picture.js';
import { Explorer } from './graph/explorer.js';
import { headingOf } from './graph/heading.js';
import type { Unfolded } from './graph/layout.js';

function Viewer({ picture }: { picture: Picture }): JSX.Element {
  const [selected, setSelected] = useState<string>();
  const [unfolded, setUnfolded] = useState<Unfolded>(new Map());
  return (
    <main>
      <h1>{headingOf(picture)}</h1>
      <Explorer
        picture={picture}
        selected={selected}
        unfolded={unfolded}
        onSelect={setSelected}
        onUnfold={(id, count) => setUnfolded(new Map(unfolded).set(id, count))}
      />
    </main>
  );
}

const picture = JSON.parse(document.getElementById('picture')?.textContent ?? '') as Picture;
render(<Viewer picture={picture} />, document.body.appendChild(document.createElement('div')));
