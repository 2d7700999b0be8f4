// The part of bibtex-parse that is used. It ships no types.
declare module 'bibtex-parse' {
  export interface BibtexItem {
    itemtype: 'entry' | 'string' | 'preamble' | 'comment';
    key?: string;
    /** A list stands for values joined by `#`. */
    fields?: { name: string; value: string | null | { value: string }[] }[];
  }

  const bibtex: { parse(text: string, options: { number: 'string' }): BibtexItem[] };
  export default bibtex;
}
