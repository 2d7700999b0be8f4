// Guesses when undated papers appeared. Each citation is a spring that wants the citing paper one `gap` after
// the cited one, as in SpringRank, and papers with a date are held in place.
import { defineProgram } from '../pregel/program.js';

export const DATE_COLUMN = 'graphrec:date';

export default defineProgram({
  name: 'likely-dates',
  url: import.meta.url,
  params: { gap: 'number', typical: 'number' },
  state: 'f64',
  message: 'f64',
  everyVertex: true,

  initialState(vertex, { params }) {
    const date = vertex.number(DATE_COLUMN);
    return Number.isNaN(date) ? params.typical : date;
  },
  initialMessage: 0,

  vertexProgram(vertex, date, neighbourDates, { params, superstep }) {
    const { inDegree, outDegree } = vertex;
    if (superstep === 0 || !Number.isNaN(vertex.number(DATE_COLUMN))) return date;
    // Its own date counts as one more spring, which keeps two neighbours from swapping places for ever.
    return (date + neighbourDates + params.gap * (outDegree - inDegree)) / (1 + inDegree + outDegree);
  },

  sendMessage(edge) {
    edge.sendToDst(edge.srcState);
    edge.sendToSrc(edge.dstState);
  },

  mergeMessage: (a, b) => a + b,
});
