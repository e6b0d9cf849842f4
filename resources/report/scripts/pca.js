// The samples' principal components, coloured by any column of the sheet.
import { chooser, element } from "./dom.js";
import { axis, COLOURS, draw, grouped, literal, plotFigure, symbol } from "./plots.js";

// Takes its room in the page at once, and returns the function that draws it.
export function preparePca(container, pca) {
  if (pca.components.length < 2) return null;
  const suspects = pca.suspects.flatMap((why, at) => (why ? [at] : []));
  const caption =
    pca.caption + (suspects.length ? " A ring marks a sample that the checks suspect; point at it for why." : "");
  const { area, figure } = plotFigure("Principal components", caption);
  const choice = { column: 0, y: 1 };
  const changing = (name, offset) => (index) => {
    choice[name] = index + offset;
    redraw();
  };
  const redraw = () => {
    const [x, y] = [pca.components[0], pca.components[choice.y]];
    const points = (members) => ({
      mode: "markers",
      x: members.map((at) => x.scores[at]),
      y: members.map((at) => y.scores[at]),
      text: members.map((at) => sampleInWords(pca, pca.columns[choice.column], at)),
      hoverinfo: "text",
    });
    const traces = coloured(pca.columns[choice.column], points);
    const ring = { symbol: "circle-open", size: 20, color: COLOURS.ink, line: { width: 2 } };
    if (suspects.length) traces.push({ ...points(suspects), name: "suspect", marker: ring });
    const annotations = suspects.map((at) => {
      return { x: x.scores[at], y: y.scores[at], text: literal(pca.samples[at], 24), showarrow: false, yshift: 19 };
    });
    const axes = { xaxis: axis(x.label), yaxis: axis(y.label) };
    draw(area, traces, { ...axes, annotations, height: 420, showlegend: traces.length > 1 });
  };
  const columns = pca.columns.map((column) => column.name);
  const others = pca.components.slice(1).map((component) => component.label);
  const controls = [
    chooser("Colour by", columns, changing("column", 0)),
    chooser("Vertical axis", others, changing("y", 1)),
  ];
  container.append(element("div", { class: "controls" }, ...controls), figure);
  return redraw;
}

function sampleInWords({ samples, suspects }, column, at) {
  const why = suspects[at].match(/.{1,50}(\s|$)|\S+/g) ?? []; // plotly does not wrap a line
  return [`${samples[at]}: ${column.cells[at]}`, ...why].map((line) => literal(line)).join("<br>");
}

function coloured(column, points) {
  if (column.numbers) {
    const marker = { size: 10, color: column.numbers, colorscale: "Cividis", colorbar: { thickness: 10 } };
    return [{ ...points(column.cells.map((_, at) => at)), marker, showlegend: false }];
  }
  return [...grouped(column.cells)].map(([level, members], number) => ({
    ...points(members),
    name: literal(level || "(empty)", 28),
    marker: {
      size: 10,
      color: column.colours[members[0]],
      symbol: symbol(column.places?.[members[0]] ?? number),
      line: { color: COLOURS.ink, width: 0.5 },
    },
  }));
}
