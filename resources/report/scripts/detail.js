// Why believe one row: its result in words, the measurements behind it, and its results in the other views.
import { drawCourse, hasReplicates, showPattern } from "./course_plot.js";
import { linesOf, rowName } from "./data.js";
import { cell, element, formatted, scrolling, toggle } from "./dom.js";
import { clearPlots, plotFigure } from "./plots.js";
import { drawLines } from "./sample_plot.js";
import { rowSentence } from "./sentence.js";

export async function showDetail(container, analysis, view, row) {
  const id = view.data.id[row];
  const key = view.data[view.evidence_key]?.[row] || id;
  const signs = view.turned?.signs;
  const lines = await linesOf(analysis, key, signs);
  if (!lines.some((line) => line.role === "summary")) {
    for (const line of lines) if (line.name === id) line.role = "summary";
  }
  const remark = remarks(analysis, view, row, key, lines);
  for (const reference of view.references.filter((each) => each !== key)) {
    const own = (await linesOf(analysis, reference)).filter((line) => line.role === "summary");
    lines.push(...own.map((line) => ({ ...line, role: "reference" })));
  }
  clearPlots(container);
  container.dataset.subject = rowName(view, row); // for the names of saved plots
  const sentence = element("p", { class: "sentence" }, rowSentence(view, row));
  container.append(element("h3", { tabindex: -1 }, rowName(view, row)), sentence);
  if (lines.length && analysis.samples.times) showCourse(container, analysis, id, lines, remark);
  else if (lines.length) showLines(container, analysis, view, lines, remark);
  else if (view.evidence_key) container.append(element("p", {}, "Its values are not in this page."));
  container.append(facts(view, row));
  if (lines.length) container.append(foldedValues(analysis.samples, lines));
  if (lines.length !== 1) showPattern(container, analysis.patterns, id); // a lone line's pattern is drawn above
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

// What the caption says of this row's lines.
function remarks({ evidence, noun, places }, view, row, key, lines) {
  const total = evidence.totals?.[places.get(key)];
  const summarized = evidence.roles?.[evidence.starts[places.get(key)]] === "summary";
  const count = lines.filter((line) => line.role !== "summary").length;
  const cut = count ? `Of its ${total} ${noun}s, the ${count} most complete are drawn.` : `Its ${noun}s are left out.`;
  const sentences = [
    lines.length > 1 && evidence.caption,
    lines.some((line) => line.imputed.includes(true)) && "An open marker is an imputed value.",
    view.turned?.signs.includes(-1) && "Runs with swapped labels are turned round, so all read as the comparison does.",
    view.data.adjusted?.[row] && "The points are the site's own values, before its protein's change is taken out.",
    total > lines.length - Number(summarized) && cut,
    view.variant && "These are the first variant's values; this one may have tested others.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function showLines(container, analysis, view, lines, remark) {
  const { centred, label } = analysis.evidence;
  const { area, figure } = plotFigure("Values in each sample", remark);
  const redraw = (chosen) => drawLines(area, { ...analysis.samples, ...view.turned }, lines, chosen, label);
  container.append(figure, toggle("Centre each line on its mean", centred, redraw));
  redraw(centred);
}

function showCourse(container, analysis, id, lines, remark) {
  const band = "Points are replicates. The thick line is the change from the first time, in its 95% band.";
  const { area, figure } = plotFigure("Course over time", `${band} ${remark}`);
  const redraw = (levelled) => drawCourse(area, analysis, id, lines, levelled);
  const replicated = hasReplicates(analysis.samples);
  container.append(figure);
  if (replicated) container.append(toggle("Take out each replicate's own level", true, redraw));
  redraw(replicated);
}

function foldedValues(samples, lines) {
  const numbers = element("details", {}, element("summary", {}, "The numbers behind this plot"));
  numbers.addEventListener("toggle", () => numbers.append(valueTable(samples, lines)), { once: true });
  return numbers;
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
