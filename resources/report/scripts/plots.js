// What all plots share.
import { element } from "./dom.js";
import { plotButtons } from "./save_plots.js";

export const COLOURS = { ink: "#22292f", muted: "#5c6770", faint: "#b4bcc4", up: "#a50f2d", down: "#332288" };

// In the order of the markers in figures/colours.py.
const SYMBOLS =
  "circle square triangle-up diamond triangle-down cross triangle-left x triangle-right pentagon hexagon".split(" ");

export function symbol(number) {
  return SYMBOLS[number % SYMBOLS.length];
}

// Traces without points, which give the legend an entry for each condition.
export function conditionKeys({ conditions, colours }, symbolAt) {
  return [...grouped(conditions)].map(([name, [first]]) => {
    const marker = { color: colours[first], symbol: symbolAt(first), size: 10 };
    return { mode: "markers", x: [null], y: [null], name: literal(name, 28), marker };
  });
}

// Plotly reads a few tags in any text, and %{...} in templates, so names never go into those.
export function literal(text, most = 200) {
  const letters = [...String(text)];
  const half = Math.floor(most / 2);
  const short = letters.length > most ? [...letters.slice(0, half), "…", ...letters.slice(1 - half)] : letters;
  return short.join("").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export function plotFigure(title, caption) {
  const area = element("div", { class: "plot", role: "group", "aria-label": title });
  const words = element("figcaption", {}, element("b", {}, `${title}. `), caption, plotButtons(area, title));
  return { area, figure: element("figure", {}, area, words) };
}

export function axis(title, more = {}) {
  const style = { automargin: true, zeroline: false, showline: true, linecolor: COLOURS.muted, gridcolor: "#eef1f3" };
  return { title: { text: literal(title, 52), standoff: 8 }, ...style, ...more };
}

export function sampleAxis(names, places, width) {
  const step = Math.ceil((names.length * 14) / Math.max(width - 90, 100));
  const some = (_, at) => at % step === 0;
  const ticktext = names.filter(some).map((name) => literal(name, 16));
  return axis("Sample", { tickvals: places.filter(some), ticktext, tickangle: -60, showgrid: false });
}

export function draw(area, traces, layout) {
  const shared = {
    height: 340,
    margin: { l: 50, r: 12, t: 28, b: 45 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: COLOURS.ink },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", maxheight: 0.3 },
    hovermode: "closest",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const buttons = [["zoom2d", "pan2d", "resetScale2d"]];
  const options = { responsive: true, displaylogo: false, showTips: false, modeBarButtons: buttons };
  return Plotly.react(area, traces, { ...shared, ...layout }, options);
}

export function clearPlots(container) {
  for (const area of container.querySelectorAll(".plot")) Plotly.purge(area);
  container.replaceChildren();
}

// Places in `labels`, by label.
export function grouped(labels) {
  const groups = new Map();
  labels.forEach((label, at) => {
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label).push(at);
  });
  return groups;
}
