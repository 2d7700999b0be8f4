// Rows as the nodes of a graph, in the formats that Gephi, Cytoscape, Graphviz and graphology open.
import { InputError, quote } from '../../errors.js';
import { canBeXml, escapeXml } from './markup.js';
import { type OutputRow, toCell, toJson } from './values.js';

export const GRAPH_FORMATS = ['gexf', 'graphml', 'dot', 'graphology'] as const;
export type GraphFormat = (typeof GRAPH_FORMATS)[number];

export interface OutputEdge {
  source: string;
  target: string;
  weight?: number;
}

export interface OutputGraph {
  /** `id` names a node; the other fields are its attributes. */
  fields: readonly string[];
  nodes: OutputRow[];
  edges: Iterable<OutputEdge>;
}

interface Attribute {
  name: string;
  type: 'long' | 'double' | 'string';
}

function attributesOf({ fields, nodes }: OutputGraph): Attribute[] {
  const typeOf = (name: string): Attribute['type'] => {
    const values = nodes.map((node) => node[name]).filter((value) => toCell(value) !== '');
    if (values.length === 0 || values.some((value) => typeof value !== 'number')) return 'string';
    return values.every(Number.isSafeInteger) ? 'long' : 'double';
  };
  return fields.filter((name) => name !== 'id').map((name) => ({ name, type: typeOf(name) }));
}

/** The attributes that a node has a value for. */
function valuesOf(node: OutputRow, attributes: Attribute[]): [name: string, text: string][] {
  return attributes
    .map(({ name }): [string, string] => [name, toCell(node[name])])
    .filter(([, text]) => text !== '');
}

function labelOf(node: OutputRow): string {
  return toCell(node.title) || toCell(node.id);
}

function xmlId(id: unknown): string {
  if (canBeXml(String(id))) return escapeXml(String(id));
  throw new InputError(
    `XML cannot hold the control character in the id ${quote(String(id))}. Use --format graphology.`,
  );
}

function* gexf(graph: OutputGraph): Generator<string> {
  const attributes = attributesOf(graph);
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">';
  yield '<graph defaultedgetype="directed">\n<attributes class="node">';
  for (const { name, type } of attributes) yield `<attribute id="${name}" title="${name}" type="${type}"/>`;
  yield '</attributes>\n<nodes>';
  for (const node of graph.nodes) {
    const values = valuesOf(node, attributes).map(
      ([name, text]) => `<attvalue for="${name}" value="${escapeXml(text)}"/>`,
    );
    yield `<node id="${xmlId(node.id)}" label="${escapeXml(labelOf(node))}"><attvalues>${values.join('')}</attvalues></node>`;
  }
  yield '</nodes>\n<edges>';
  let count = 0;
  for (const { source, target, weight } of graph.edges) {
    yield `<edge id="${count++}" source="${xmlId(source)}" target="${xmlId(target)}"${weight === undefined ? '' : ` weight="${weight}"`}/>`;
  }
  yield '</edges>\n</graph>\n</gexf>';
}

function* graphml(graph: OutputGraph): Generator<string> {
  const attributes = attributesOf(graph);
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">';
  for (const { name, type } of attributes) {
    yield `<key id="${name}" for="node" attr.name="${name}" attr.type="${type}"/>`;
  }
  yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>';
  yield '<graph edgedefault="directed">';
  for (const node of graph.nodes) {
    const values = valuesOf(node, attributes).map(
      ([name, text]) => `<data key="${name}">${escapeXml(text)}</data>`,
    );
    yield `<node id="${xmlId(node.id)}">${values.join('')}</node>`;
  }
  for (const { source, target, weight } of graph.edges) {
    yield `<edge source="${xmlId(source)}" target="${xmlId(target)}">${weight === undefined ? '' : `<data key="weight">${weight}</data>`}</edge>`;
  }
  yield '</graph>\n</graphml>';
}

function* dot(graph: OutputGraph): Generator<string> {
  const quoted = (text: unknown): string => `"${String(text).replace(/["\\]/g, '\\$&')}"`;
  const attributes = attributesOf(graph);
  yield 'digraph graphrec {\n  rankdir=LR;\n  node [shape=box];';
  for (const node of graph.nodes) {
    const values = [['label', labelOf(node)], ...valuesOf(node, attributes)].map(
      ([name, text]) => `${name}=${quoted(text)}`,
    );
    yield `  ${quoted(node.id)} [${values.join(', ')}];`;
  }
  for (const { source, target, weight } of graph.edges) {
    yield `  ${quoted(source)} -> ${quoted(target)}${weight === undefined ? '' : ` [weight=${quoted(weight)}]`};`;
  }
  yield '}';
}

function* graphology(graph: OutputGraph): Generator<string> {
  const names = graph.fields.filter((name) => name !== 'id');
  const edges = [...graph.edges];
  const multi =
    new Set(edges.map(({ source, target }) => JSON.stringify([source, target]))).size < edges.length;
  yield `{"options":${toJson({ type: 'directed', multi, allowSelfLoops: true })},"attributes":{},"nodes":[`;
  for (const [index, node] of graph.nodes.entries()) {
    const attributes = Object.fromEntries(
      names.filter((name) => node[name] !== undefined).map((name) => [name, node[name]]),
    );
    yield `${index > 0 ? ',' : ''}${toJson({ key: node.id, attributes })}`;
  }
  yield '],"edges":[';
  for (const [index, { source, target, weight }] of edges.entries()) {
    yield `${index > 0 ? ',' : ''}${JSON.stringify({ source, target, attributes: { weight } })}`;
  }
  yield ']}';
}

export function graphLines(format: GraphFormat, graph: OutputGraph): Iterable<string> {
  return { gexf, graphml, dot, graphology }[format](graph);
}
