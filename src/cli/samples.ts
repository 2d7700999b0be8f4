import { fileURLToPath } from 'node:url';

function bundled(name: string): string {
  return fileURLToPath(new URL(`../../datasets/${name}`, import.meta.url));
}

export const SAMPLE_EDGES = bundled('citations.csv');
export const SAMPLE_PAPERS = bundled('papers.csv');
export const SAMPLE_RATINGS = bundled('films');
