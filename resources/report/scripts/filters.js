// The controls that hide rows, and the test that a row must pass.
import { chooser, element, field, formatted, toggle } from "./dom.js";

const SIGNS = { up: 1, down: -1 };

// The least change on the scale of the view's column. Half as much is as large a change as twice as much.
function leastChange(view, text) {
  const least = Math.abs(Number(text));
  if (!least) return 0;
  return view.change.is_fold ? Math.abs(Math.log2(least)) : least;
}

// A filter that this view does not offer hides nothing.
export function rowTest(view, state) {
  const { data } = view;
  const tests = state.hits ? [(row) => data.hit[row]] : [];
  if (view.change) {
    const [change, sign, least] = [data[view.direction], SIGNS[state.direction], leastChange(view, state.least)];
    // What one side lacks may have changed by any amount, so no least change hides it.
    const side = (row) => data.only_side?.[row];
    if (sign) tests.push((row) => (side(row) || Math.sign(change[row])) === sign);
    if (least) tests.push((row) => side(row) || Math.abs(change[row]) >= least);
  }
  if (view.shapes.length && state.shape) tests.push((row) => String(data.shape[row]) === state.shape);
  if (view.shapes.length && state.peak) tests.push((row) => String(data.peak_time[row]) === state.peak);
  return (row) => tests.every((test) => test(row));
}

export function leastChangeNote(view, state) {
  if (!view.change || !leastChange(view, state.least)) return "";
  const least = leastChange(view, state.least);
  const size = view.change.is_fold ? `${Number((2 ** least).toPrecision(6))}-fold` : `${least} (${view.change.unit})`;
  const kept = view.data.only_side?.some(Boolean) ? `; ${view.noun}s seen on one side only are kept` : "";
  return `Changes under ${size} are hidden${kept}. The q-values are still those of the whole table.`;
}

export class Filters {
  constructor(view, choose) {
    Object.assign(this, { choose, updates: [] });
    const hits = toggle("Only hits", false, (checked) => choose({ hits: checked ? "1" : "" }));
    this.updates.push((state) => Object.assign(hits.control, { checked: Boolean(state.hits) }));
    this.controls = [...(view.change ? this.ofChange(view.change) : []), ...this.ofPeak(view), hits];
    this.shapes = view.shapes.map((shape) => this.shapeButton(view, shape));
  }

  show(state) {
    for (const update of this.updates) update(state);
  }

  among(key, label, values, names) {
    const control = chooser(label, names, (index) => this.choose({ [key]: values[index] }));
    this.updates.push((state) => Object.assign(control.control, { value: Math.max(values.indexOf(state[key]), 0) }));
    return control;
  }

  ofChange({ up, down, unit, is_fold }) {
    const attributes = { type: "number", min: 0, step: "any", placeholder: is_fold ? "e.g. 2" : "any" };
    const least = field(`Least change (${unit})`, attributes, (text) => this.choose({ least: text }, "least"));
    this.updates.push((state) => {
      if (least.control.value !== state.least) least.control.value = state.least;
    });
    return [this.among("direction", "Direction", ["", "up", "down"], ["both", up, down]), least];
  }

  ofPeak({ shapes, data, columns }) {
    if (!shapes.length) return [];
    const times = [...new Set(data.peak_time)].filter((time) => time !== null).sort((a, b) => a - b);
    const { label } = columns.find((column) => column.key === "peak_time");
    return [this.among("peak", label, ["", ...times.map(String)], ["any", ...times.map(String)])];
  }

  shapeButton(view, { shape, values }) {
    const count = view.data.shape.filter((each) => each === shape).length;
    const words = element("span", {}, `Shape ${shape}`, element("small", {}, formatted(count, "count")));
    const onclick = () => this.choose({ shape: button.getAttribute("aria-pressed") === "true" ? "" : String(shape) });
    const title = `The median course of this shape, at each time in turn. ${view.noun}s in this table: ${count}`;
    const button = element("button", { type: "button", title, onclick }, sparkline(values), words);
    this.updates.push((state) => button.setAttribute("aria-pressed", state.shape === String(shape)));
    return button;
  }
}

function sparkline(values) {
  const drawn = (tag, attributes) => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return node;
  };
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const y = (value) => 28 - (26 * (value - low)) / (high - low || 1);
  const points = values.flatMap((value, at) => (value === null ? [] : [2 + (52 * at) / (values.length - 1), y(value)]));
  const picture = drawn("svg", { viewBox: "0 0 56 30", "aria-hidden": "true" });
  picture.append(drawn("path", { d: `M0 ${y(0)}H56` }), drawn("polyline", { points: points.join(" ") }));
  return picture;
}
