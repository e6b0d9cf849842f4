// One row of a time course against real time: its replicates, and its estimated change with a band.
import { axis, draw, grouped, literal, plotFigure } from "./plots.js";
import { EVIDENCE_HEIGHT, LINE_STYLES, valueInWords } from "./sample_plot.js";

function average(values) {
  return values.length ? values.reduce((sum, value) => sum + value, 0) / values.length : null;
}

// A group's estimated changes from its first time, which is 0 by definition.
function changesOf({ changes }, id, group, start) {
  const row = changes.ids.indexOf(id);
  const points = changes.cells.flatMap(([own, time], at) => {
    const [change, low, high] = changes.values.map((values) => values[row * changes.cells.length + at] ?? null);
    return row >= 0 && own === group && change !== null ? [{ time, change, low, high }] : [];
  });
  return points.length ? [{ time: start, change: 0, low: 0, high: 0 }, ...points] : [];
}

// A line's values less the level of each set of samples, which is what lays that set closest to the estimated course.
function lessLevels(line, sets, expected) {
  const moved = [];
  for (const members of sets) {
    const seen = members.filter((at) => line.values[at] !== null);
    const measured = seen.filter((at) => !line.imputed[at]);
    const known = measured.filter((at) => expected(at) !== undefined);
    const basis = [known, measured, seen].find((each) => each.length) ?? [];
    const level = average(basis.map((at) => line.values[at] - (expected(at) ?? 0)));
    for (const at of seen) moved[at] = line.values[at] - level;
  }
  return moved;
}

// A replicate can be given a level of its own only if it runs through several times.
export function hasReplicates({ series, times }) {
  const sets = [...grouped(series).values()];
  return sets.length > 1 && sets.every((members) => new Set(members.map((at) => times[at])).size > 1);
}

export function drawCourse(area, { samples, patterns }, id, lines, levelled) {
  let estimated = false;
  const traces = [...grouped(samples.groups)].flatMap(([group, members]) => {
    const color = patterns.colours[patterns.groups.indexOf(group)];
    const times = [...new Set(members.map((at) => samples.times[at]))].sort((a, b) => a - b);
    const course = changesOf(patterns, id, group, times[0]);
    const expected = (at) => course.find(({ time }) => time === samples.times[at])?.change;
    const replicates = [...grouped(members.map((at) => samples.series[at])).values()].map((own) =>
      own.map((at) => members[at]),
    );
    const values = (line) => lessLevels(line, levelled ? replicates : [members], expected);
    const [own, others] = [true, false].map((wanted) => lines.filter((line) => (line.role === "summary") === wanted));
    estimated ||= course.length > 0;
    return [
      bandTrace(course, color),
      ...others.map((line) => meanTrace(line, values(line), members, times, samples)),
      ...own.flatMap((line) => replicates.map((each) => replicateTrace(line, values(line), each, color, samples))),
      courseTrace(course, group, color),
    ].map((trace) => ({ showlegend: false, legendgroup: literal(group), ...trace }));
  });
  const yaxis = axis(estimated ? "log2 fold change" : "log2 intensity, centred", { zeroline: true });
  const showlegend = patterns.groups.some(Boolean);
  draw(area, traces, { xaxis: axis(patterns.label), yaxis, height: EVIDENCE_HEIGHT, showlegend });
}

function bandTrace(course, color) {
  const bounded = course.filter(({ low, high }) => low !== null && high !== null);
  const edge = [
    ...bounded.map(({ time, high }) => [time, high]),
    ...bounded.map(({ time, low }) => [time, low]).reverse(),
  ];
  const [x, y] = [0, 1].map((at) => edge.map((point) => point[at]));
  return { name: "band", mode: "none", x, y, fill: "toself", fillcolor: color, opacity: 0.2, hoverinfo: "skip" };
}

function courseTrace(course, group, color) {
  const [x, y] = ["time", "change"].map((key) => (course.length ? course.map((point) => point[key]) : [null]));
  const name = literal(group || "estimate", 28);
  return { name, mode: "lines", x, y, line: { color, width: 3 }, hoverinfo: "x+y", showlegend: true };
}

function replicateTrace(line, values, members, color, samples) {
  const x = members.map((at) => samples.times[at]);
  return {
    name: "replicate",
    mode: new Set(x).size === x.length ? "lines+markers" : "markers",
    x,
    y: members.map((at) => values[at] ?? null),
    text: members.map((at) => valueInWords(line, samples.names[at], at)),
    hoverinfo: "text",
    line: { color, width: 0.6 },
    marker: { color, size: 6, symbol: members.map((at) => (line.imputed[at] ? "circle-open" : "circle")) },
  };
}

// A peptide is drawn as the mean of its measured replicates, since a line for each would hide the protein.
function meanTrace(line, values, members, times, samples) {
  const measured = members.filter((at) => values[at] !== undefined && !line.imputed[at]);
  const y = times.map((time) => average(measured.filter((at) => samples.times[at] === time).map((at) => values[at])));
  const text = literal(line.name, 50);
  return { mode: "lines", x: times, y, text, hoverinfo: "text", line: LINE_STYLES[line.role], opacity: 0.7 };
}

export function showPattern(container, patterns, id) {
  const own = patterns ? patterns.id.flatMap((each, at) => (each === id ? [at] : [])) : [];
  if (!own.length) return;
  const caption = "The course that decides its shape, as a change from the first time that has a value.";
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
  draw(area, traces, { xaxis: axis(patterns.label), yaxis: axis("log2 fold change"), height: 220, showlegend });
}
