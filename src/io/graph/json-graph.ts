// graphology's JSON, and the node-link JSON of d3 and networkx.
import { readJson } from '../json/records.js';
import type { Content } from '../source.js';
import { cellOf } from '../table/cell-values.js';
import { textOfHead } from '../text.js';
import type { DocumentSink, TextAttributes } from './document-sink.js';

const STRUCTURAL = new Set(['key', 'id', 'source', 'target', 'undirected', 'attributes']);

function attributesOf(fields: Record<string, unknown>): TextAttributes {
  const flat = Object.entries(fields).filter(([name]) => !STRUCTURAL.has(name));
  const nested = typeof fields.attributes === 'object' ? Object.entries(fields.attributes ?? {}) : [];
  return new Map([...flat, ...nested].map(([name, value]) => [name, cellOf(value, name)]));
}

export async function readJsonGraph(content: Content, sink: DocumentSink): Promise<string> {
  let allUndirected = /^\s*\{\s*"directed"\s*:\s*false/.test(textOfHead(content.head));
  for await (const batch of readJson(content)) {
    for (const record of batch) {
      if ('problem' in record) {
        sink.reject(record.line, record.problem, record.text);
        continue;
      }
      const { key, line, value } = record;
      const fields = (
        Array.isArray(value) ? { source: value[0], target: value[1], weight: value[2] } : value
      ) as Record<string, unknown>;
      if (key === 'options') allUndirected = fields.type === 'undirected';
      if (key === 'nodes') sink.addNode(cellOf(fields.key ?? fields.id), attributesOf(fields), line);
      if (key === 'edges' || key === 'links') {
        const [source, target] = [fields.source, fields.target].map((end) => cellOf(end));
        sink.addEdge(
          {
            source,
            target,
            isUndirected: allUndirected || fields.undirected === true,
            attributes: attributesOf(fields),
          },
          line,
        );
      }
    }
  }
  return sink.describe('graph JSON');
}
