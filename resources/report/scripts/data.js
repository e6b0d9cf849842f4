// Unpacks what report/explorer/payload.py packed.

const GAP = -32768;

async function unpacked(id) {
  const text = atob(document.getElementById(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

export async function loadAnalysis(anchor) {
  const analysis = await (await unpacked(`${anchor}-data`)).json();
  analysis.cells = unpacked(`${anchor}-cells`)
    .then((response) => response.arrayBuffer())
    .then((buffer) => new Int16Array(buffer));
  analysis.places = new Map(analysis.evidence.keys.map((key, index) => [key, index]));
  return analysis;
}

// The rows behind one key. A cell holds hundredths from its row's level, doubled, plus 1 if it was imputed.
// Each sample's values are multiplied by its entry of `signs`, if there are such.
export async function linesOf(analysis, key, signs) {
  const { evidence, samples } = analysis;
  const place = analysis.places.get(key);
  if (place === undefined) return [];
  const cells = await analysis.cells;
  const lines = [];
  for (let row = evidence.starts[place]; row < evidence.starts[place + 1]; row++) {
    const own = Array.from(cells.subarray(row * samples.names.length, (row + 1) * samples.names.length));
    const level = evidence.levels[row];
    const values = own.map((each, at) => (each === GAP ? null : (level + (each >> 1) / 100) * (signs?.[at] ?? 1)));
    const seen = values.filter((value) => value !== null);
    lines.push({
      name: evidence.names[row],
      role: evidence.roles[row],
      level: seen.reduce((sum, value) => sum + value, 0) / seen.length,
      values,
      imputed: own.map((each) => each !== GAP && (each & 1) === 1),
    });
  }
  return lines;
}

export function shortName(view, row) {
  return (view.names ?? view.data.id)[row];
}

export function rowName(view, row) {
  const [id, gene] = [shortName(view, row), view.data.gene?.[row]];
  return gene && gene !== id ? `${gene} (${id})` : id;
}
