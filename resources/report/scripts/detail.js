// Why believe one row: its features across the samples, and its results in the other views.
import { linesOf, rowName } from "./data.js";
import { cell, element, formatted, scrolling, toggle } from "./dom.js";
import {
  axis,
  COLOURS,
  clearPlots,
  conditionKeys,
  draw,
  grouped,
  literal,
  plotFigure,
  sampleAxis,
  symbol,
} from "./plots.js";

const LINE_STYLES = {
  feature: { color: "#8fa0b0", width: 1 },
  leaving: { color: "#d55e00", width: 1.5, dash: "dash" },
  reference: { color: COLOURS.up, width: 2.5, dash: "dot" },
  summary: { color: COLOURS.ink, width: 2.5 },
};

export async function showDetail(container, analysis, view, row) {
  const id = view.data.id[row];
  const key = view.data[view.evidence_key]?.[row] || id;
  const lines = await linesOf(analysis, key);
  const remark = remarks(analysis, view, key, lines);
  if (!lines.some((line) => line.role === "summary")) {
    for (const line of lines) if (line.name === id) line.role = "summary";
  }
  for (const reference of view.references.filter((each) => each !== key)) {
    const own = (await linesOf(analysis, reference)).filter((line) => line.role === "summary");
    lines.push(...own.map((line) => ({ ...line, role: "reference" })));
  }
  clearPlots(container);
  container.append(element("h3", { tabindex: -1 }, rowName(view, row)), facts(view, row));
  if (lines.length) showLines(container, analysis, lines, remark);
  else if (view.evidence_key) container.append(element("p", {}, "Its values are not in this page."));
  showPattern(container, analysis.patterns, id);
  container.append(...elsewhere(analysis, view, row));
}

function facts(view, row) {
  const has = (key) => Boolean(key) && ![null, ""].includes(view.data[key][row]);
  const columns = view.columns.slice(view.names ? 0 : 1); // the whole id, where the heading has a short one
  const known = [...columns, ...view.more].filter(({ key, until }) => has(key) || has(until));
  const pairs = known.map(({ key, label, format, until }) => {
    const ends = [key, until].filter(has).map((each) => formatted(view.data[each][row], format));
    const openEnd = until && ends.length === 1 ? (has(key) ? " or more" : " or less") : "";
    return element("div", {}, element("dt", {}, label), element("dd", {}, ends.join(" to ") + openEnd));
  });
  return element("dl", { class: "facts" }, ...pairs);
}

function remarks(analysis, view, key, lines) {
  const total = analysis.evidence.totals?.[analysis.places.get(key)];
  const count = lines.filter((line) => line.role !== "summary").length;
  const cut = count
    ? ` Of its ${total} features, the ${count} most complete are drawn.`
    : " Its features are left out.";
  const variant = " These are the first variant's values; this one may have tested others.";
  return (total > count ? cut : "") + (view.variant ? variant : "");
}

function showLines(container, analysis, lines, remark) {
  const { samples, evidence } = analysis;
  const { area, figure } = plotFigure("Values in each sample", evidence.caption + remark);
  const redraw = (centred) => drawLines(area, samples, lines, centred, evidence.label);
  container.append(toggle("Centre each line on its mean", evidence.centred, redraw), figure);
  redraw(evidence.centred);
  const numbers = element("details", {}, element("summary", {}, "The numbers behind this plot"));
  numbers.addEventListener("toggle", () => numbers.append(valueTable(samples, lines)), { once: true });
  container.append(numbers);
}

function drawLines(area, samples, lines, centred, label) {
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
      text: broken(places.map((at) => hover(line, samples.names[at], at))),
      hoverinfo: "text",
      showlegend: false,
      line: LINE_STYLES[line.role],
      marker: {
        symbol: broken(marks(line)).map((each) => each ?? 0),
        size: (line.role === "summary" ? 10 : 6) / (places.length > 60 ? 1.6 : 1),
        color:
          line.role === "summary" ? broken(samples.colours).map((each) => each ?? "") : LINE_STYLES[line.role].color,
      },
    }));
  traces.push(...conditionKeys(samples, shape));
  const axes = {
    xaxis: sampleAxis(samples.names, places, area.clientWidth),
    yaxis: axis(centred ? `${label}, centred` : label),
  };
  draw(area, traces, { ...axes, height: 420, showlegend: true });
}

function hover(line, sample, at) {
  const value = formatted(line.values[at], "fixed") + (line.imputed[at] ? ", imputed" : "");
  return `${literal(line.name, 50)}<br>${literal(sample, 40)}: ${value}`;
}

function valueTable(samples, lines) {
  const names = samples.names.map((name) => element("th", { scope: "col", class: "number" }, name));
  const rows = lines.map((line) => {
    const shown = (value, at) => formatted(value, "fixed") + (line.imputed[at] ? " (imputed)" : "");
    const cells = line.values.map((value, at) => element("td", { class: "number" }, shown(value, at)));
    return element("tr", {}, element("th", { scope: "row", class: "name" }, line.name), ...cells);
  });
  const head = element("thead", {}, element("tr", {}, element("th", {}, "Row"), ...names));
  return scrolling("Values in each sample", head, element("tbody", {}, ...rows));
}

function showPattern(container, patterns, id) {
  const own = patterns ? patterns.id.flatMap((each, at) => (each === id ? [at] : [])) : [];
  if (!own.length) return;
  const caption = "The replicates' common course, as a change from the first time that has a value.";
  const { area, figure } = plotFigure("Pattern", caption);
  container.append(figure);
  const traces = [...grouped(own.map((at) => patterns.group[at]))].map(([group, members]) => ({
    mode: "lines+markers",
    name: literal(group, 28),
    x: members.map((at) => patterns.time[own[at]]),
    y: members.map((at) => patterns.value[own[at]]),
    line: { color: patterns.colours[patterns.groups.indexOf(group)] },
  }));
  const showlegend = patterns.groups.some(Boolean); // even for a row that only one group has
  draw(area, traces, { xaxis: axis(patterns.label), yaxis: axis("log2 change"), height: 260, showlegend });
}

function elsewhere(analysis, view, own) {
  // A feature that several proteins share has a row for each.
  const same = ({ data }) =>
    data.id.findIndex((id, row) => id === view.data.id[own] && data.protein?.[row] === view.data.protein?.[own]);
  const found = analysis.views
    .filter((other) => other.unit === view.unit)
    .map((other) => [other, same(other)])
    .filter(([, row]) => row >= 0);
  if (found.length < 2) return [];
  const columns = view.columns.filter((column) => column.format !== "text");
  const labels = columns.map((column) => element("th", { scope: "col", class: "number" }, column.label));
  const rows = found.map(([other, row]) => {
    const cells = columns.map((column) => cell(other.data[column.key]?.[row] ?? null, column.format));
    return element("tr", {}, element("th", { scope: "row" }, other.name), ...cells);
  });
  const head = element("thead", {}, element("tr", {}, element("th", {}, analysis.view_label), ...labels));
  return [element("h4", {}, "Side by side"), scrolling("Side by side", head, element("tbody", {}, ...rows))];
}
