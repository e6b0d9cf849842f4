// One row's values, and those of its peptides, from sample to sample.
import { formatted } from "./dom.js";
import { axis, COLOURS, conditionKeys, draw, grouped, literal, sampleAxis, symbol } from "./plots.js";

export const LINE_STYLES = {
  feature: { color: "#8fa0b0", width: 1 },
  leaving: { color: "#d55e00", width: 1.5, dash: "dash" },
  reference: { color: COLOURS.up, width: 2.5, dash: "dot" },
  summary: { color: COLOURS.ink, width: 2.5 },
};
export const EVIDENCE_HEIGHT = 270;

export function drawLines(area, samples, lines, centred, label) {
  const series = [...grouped(samples.series).values()];
  const places = samples.names.map((_, at) => at);
  const broken = (values) => series.flatMap((members) => [...members.map((at) => values[at]), null]);
  const shape = (at) => symbol(samples.places[at]);
  const marks = (line) =>
    places.map((at) => (line.role === "summary" ? shape(at) : "circle") + (line.imputed[at] ? "-open" : ""));
  const order = Object.keys(LINE_STYLES);
  const traces = lines
    .toSorted((a, b) => order.indexOf(a.role) - order.indexOf(b.role))
    .map((line) => ({
      mode: "lines+markers",
      x: broken(places),
      y: broken(line.values.map((value) => (value === null ? null : value - (centred ? line.level : 0)))),
      text: broken(places.map((at) => valueInWords(line, samples.names[at], at))),
      hoverinfo: "text",
      showlegend: false,
      line: LINE_STYLES[line.role],
      marker: {
        symbol: broken(marks(line)).map((each) => each ?? 0),
        size: (line.role === "summary" ? 10 : 5) / (places.length > 40 ? 1.6 : 1),
        color:
          line.role === "summary" ? broken(samples.colours).map((each) => each ?? "") : LINE_STYLES[line.role].color,
      },
    }));
  traces.push(...conditionKeys(samples, shape));
  // Every sample keeps its place, so that a condition without values shows as empty.
  const xaxis = { ...sampleAxis(samples.names, places, area.clientWidth), range: [-0.5, places.length - 0.5] };
  // A ratio is judged by how far it lies from 0.
  const yaxis = axis(centred ? `${label}, centred` : label, samples.signs && { zeroline: true, rangemode: "tozero" });
  draw(area, traces, { xaxis: { ...xaxis, title: {} }, yaxis, height: EVIDENCE_HEIGHT, showlegend: true });
}

export function valueInWords(line, sample, at) {
  const value = formatted(line.values[at], "fixed") + (line.imputed[at] ? ", imputed" : "");
  return `${literal(line.name, 50)}<br>${literal(sample, 40)}: ${value}`;
}
