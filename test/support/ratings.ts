import { Random } from '#dist/compute/random.js';

/** Two camps of users. Each mostly watches its own half of the items, which it likes, and dislikes the rest. */
export function campRatings({ users = 120, items = 60, seed = 1 } = {}) {
  const random = new Random(seed);
  const rows = [];
  for (let user = 0; user < users; user++) {
    for (let item = 0; item < items; item++) {
      const isOwn = user % 2 === item % 2;
      if (random.uniform() < (isOwn ? 0.5 : 0.1)) {
        rows.push([`u${user}`, String(item), (isOwn ? 4 : 1) + random.below(2), random.below(1e6)]);
      }
    }
  }
  return rows;
}

export const campItems = Array.from({ length: 61 }, (_, item) => ({
  item,
  title: `${['Laser', 'Kiss'][item % 2]} No. ${item}, The (1999)`,
  genres: [['Sci-Fi', 'Romance'][item % 2], ...(item % 5 === 0 ? ['Comedy'] : [])],
}));

/** Gaussian elimination with pivoting. It shares no code with the solvers under test. */
export function solveDense(matrix: number[][], vector: number[]) {
  const rows = matrix.map((row, index) => [...row, vector[index]]);
  for (let column = 0; column < rows.length; column++) {
    const pivot = rows
      .slice(column)
      .reduce((best, row) => (Math.abs(row[column]) > Math.abs(best[column]) ? row : best));
    [rows[rows.indexOf(pivot)], rows[column]] = [rows[column], pivot];
    for (const row of rows.filter((other) => other !== pivot)) {
      const ratio = row[column] / pivot[column];
      pivot.forEach((value, index) => (row[index] -= ratio * value));
    }
  }
  return rows.map((row, index) => row.at(-1) / row[index]);
}

/** The normal equations of terms `[vector, weight, weighted target]` with a ridge. */
export function normalEquations(terms, ridge: number[]) {
  const sum = (of) => terms.reduce((total, term) => total + of(term), 0);
  const matrix = ridge.map((own, row) =>
    ridge.map((_, column) => sum(([y, weight]) => weight * y[row] * y[column]) + (row === column ? own : 0)),
  );
  return [matrix, ridge.map((_, row) => sum(([y, , target]) => target * y[row]))];
}

export const largestDifference = (a, b) =>
  a.reduce((most, value, index) => Math.max(most, Math.abs(value - b[index])), 0);
