// The small parts that both halves of the page use.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { type Fetched, queryOf, useApi } from './api.js';

const SUGGESTIONS = 8;

/** Shows an answer, or that it is loading, or why it failed. */
export function Loaded<T>({
  from,
  children,
}: {
  from: Fetched<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  const { data, error, isLoading, retry } = from;
  if (error) {
    return (
      <div class="card notice failure" role="alert">
        <p>{error.message}</p>
        <button onClick={retry}>Try again</button>
      </div>
    );
  }
  return (
    <div class={isLoading && data !== undefined ? 'stale' : ''} aria-busy={isLoading}>
      {data === undefined ? <p class="card notice loading">Loading…</p> : children(data)}
    </div>
  );
}

export function Choice({
  label,
  value,
  options,
  onChange,
}: {
  label: string;
  value: string;
  options: Record<string, string>;
  onChange: (value: string) => void;
}): JSX.Element {
  return (
    <div class="choice" role="group" aria-label={label}>
      {Object.entries(options).map(([option, text]) => (
        <button key={option} aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </div>
  );
}

interface SearchProps<Row> {
  label: string;
  path: string;
  describe: (row: Row) => [title: string, detail: string];
  onPick: (row: Row) => void;
}

export function Search<Row>({ label, path, describe, onPick }: SearchProps<Row>): JSX.Element {
  const id = useId();
  const [words, setWords] = useState('');
  const [active, setActive] = useState(0);
  const [hasFocus, setHasFocus] = useState(false);
  const isOpen = hasFocus && words.trim() !== '';
  const {
    data: rows = [],
    error,
    isLoading,
  } = useApi<Row[]>(isOpen ? `${path}?${queryOf({ q: words, top: SUGGESTIONS })}` : undefined, {
    delay: 120,
  });
  const type = (text: string): void => {
    setWords(text);
    setActive(0);
  };
  const pick = (row: Row): void => {
    type('');
    onPick(row);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: rows.length - 1 }[event.key];
    if (step !== undefined && rows.length > 0) setActive((active + step) % rows.length);
    else if (event.key === 'Enter' && rows[active] && !isLoading) pick(rows[active]);
    else if (event.key === 'Escape') type('');
    else return;
    event.preventDefault();
  };
  return (
    <div class="search">
      <input
        type="search"
        role="combobox"
        list={undefined}
        aria-label={label}
        aria-expanded={isOpen}
        aria-controls={id}
        aria-activedescendant={isOpen && rows.length > 0 ? `${id}-${active}` : undefined}
        placeholder={label}
        maxLength={300}
        value={words}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        onKeyDown={onKeyDown}
        onFocus={() => setHasFocus(true)}
        onBlur={() => setHasFocus(false)}
      />
      <ul
        id={id}
        class="card"
        role="listbox"
        aria-busy={isLoading}
        hidden={!isOpen}
        onMouseDown={(event) => event.preventDefault()}
      >
        {rows.length === 0 && (
          <li class="empty">{error?.message ?? (isLoading ? 'Searching…' : 'Nothing fits these words.')}</li>
        )}
        {rows.map((row, index) => (
          <li id={`${id}-${index}`} role="option" aria-selected={index === active} onClick={() => pick(row)}>
            <span class="title">{describe(row)[0]}</span>
            <span class="byline">{describe(row)[1]}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
