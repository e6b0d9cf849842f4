// The samples' principal components, coloured by any column of the sheet.
import { chooser, element } from "./dom.js";
import { axis, COLOURS, draw, grouped, literal, plotFigure, symbol } from "./plots.js";

// Takes its room in the page at once, and returns the function that draws it.
export function preparePca(container, pca) {
  if (pca.components.length < 2) return null;
  const caption = "Samples that lie close are alike; they should gather by condition, and not by batch.";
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
      text: members.map((at) => literal(`${pca.samples[at]}: ${pca.columns[choice.column].cells[at]}`)),
      hoverinfo: "text",
    });
    const traces = coloured(pca.columns[choice.column], points);
    draw(area, traces, { xaxis: axis(x.label), yaxis: axis(y.label), height: 420, showlegend: traces.length > 1 });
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

function coloured(column, points) {
  if (column.numbers) {
    const marker = { size: 10, color: column.numbers, colorscale: "Cividis", colorbar: { thickness: 10 } };
    return [{ ...points(column.cells.map((_, at) => at)), marker }];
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
