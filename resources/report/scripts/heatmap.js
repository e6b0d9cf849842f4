// The clustered heat map of a view's hits.
import { axis, COLOURS, conditionKeys, draw, literal, plotFigure, sampleAxis } from "./plots.js";

export function showHeatmap(container, heatmap, chosen) {
  const { area, figure } = plotFigure("Heat map of the hits", heatmap.caption);
  container.append(figure);
  const [columns, rows] = [heatmap.samples, heatmap.ids].map((names) => names.map((_, at) => at));
  const cells = {
    type: "heatmap",
    z: heatmap.values,
    zmin: -heatmap.reach,
    zmax: heatmap.reach,
    colorscale: [COLOURS.down, "#f7f7f7", COLOURS.up].map((colour, at) => [at / 2, colour]),
    colorbar: { title: { text: heatmap.label, side: "right" }, thickness: 10, outlinewidth: 0 },
    text: heatmap.names.map((name) => heatmap.samples.map((sample) => `${literal(name)}<br>${literal(sample)}`)),
    hoverinfo: "text+z",
    hoverongaps: false,
  };
  const marker = {
    color: heatmap.colours,
    symbol: "square",
    size: Math.min(10, Math.max(3, (area.clientWidth - 180) / columns.length)),
  };
  const text = heatmap.conditions.map((name) => literal(name));
  const strip = {
    mode: "markers",
    x: columns,
    y: columns.map(() => -1.1),
    marker,
    text,
    hoverinfo: "text",
    showlegend: false,
  };
  const names = { tickvals: rows, ticktext: heatmap.names.map((name) => literal(name, 14)), tickfont: { size: 10 } };
  const layout = {
    xaxis: { ...sampleAxis(heatmap.samples, columns, area.clientWidth - 120), range: [-0.5, columns.length - 0.5] },
    yaxis: axis("", { ...names, range: [rows.length - 0.5, -1.8], showgrid: false, showline: false }),
    height: 220 + 14 * rows.length,
    plot_bgcolor: "#d9dde1",
    showlegend: true,
  };
  draw(area, [cells, strip, ...conditionKeys(heatmap, () => "square")], layout).then(() =>
    area.on("plotly_click", ({ points: [point] }) => point.y >= 0 && chosen(heatmap.ids[point.y])),
  );
}
