// A volcano, MA or like plot of a view's rows, tied to its table.
import { rowName } from "./data.js";
import { formatted } from "./dom.js";
import { axis, COLOURS, draw, literal, plotFigure, symbol } from "./plots.js";

const MOST_OF_A_KIND = 4000;
const LONG_TITLE = 40;
// Margins that adapt would have every point drawn twice.
const FIXED = { automargin: false };
const FRAME = { height: 370, margin: { l: 58, r: 12, t: 76, b: 48, autoexpand: false } };

export class Scatter {
  constructor(view, plot, chosen) {
    Object.assign(this, { view, plot, chosen }, plotFigure(plot.title, plot.caption));
    [this.x, this.y] = [view.data[plot.x], view.data[plot.y]];
    if (plot.minus_log) {
      const highest = this.y.reduce((top, p) => (p > 0 ? Math.max(top, -Math.log10(p)) : top), 15);
      this.y = this.y.map((p) => (p === null ? null : p > 0 ? -Math.log10(p) : 1.05 * highest));
    }
  }

  // Rows outside `matching` fade, so that a search shows where its results lie.
  async show(matching) {
    const { data, direction } = this.view;
    const wanted = new Set(matching);
    const kinds = { faded: [], other: [], down: [], up: [], hit: [] };
    data.id.forEach((_, row) => {
      if (this.x[row] === null || this.y[row] === null) return;
      const sign = data[direction]?.[row];
      const kind = !data.hit[row] ? "other" : sign > 0 ? "up" : sign < 0 ? "down" : "hit";
      kinds[wanted.has(row) ? kind : "faded"].push(row);
    });
    const few = wanted.size < 200;
    const size = few ? 9 : 5;
    const traces = [
      { ...this.trace(kinds.faded, "", { color: "#e0e4e8", size: 5 }), showlegend: false },
      ...(this.view.outcomes.length
        ? this.byOutcome([...kinds.hit, ...kinds.other], size)
        : this.byCall(kinds, size, few)),
    ];
    const axes = { xaxis: axis(this.plot.x_label, FIXED), yaxis: axis(this.plot.y_label, FIXED) };
    if (this.plot.y_label.length > LONG_TITLE) axes.yaxis.title.font = { size: 11 }; // or its start is cut off
    await draw(this.area, traces, { ...axes, ...FRAME, showlegend: true, uirevision: 1, shapes: this.ring });
    this.area.removeAllListeners("plotly_click");
    this.area.on("plotly_click", (event) => this.chosen(event.points[0].customdata));
  }

  byCall(kinds, size, few) {
    const label = this.view.hit_label;
    return [
      this.trace(kinds.other, `not ${label}`, { color: few ? COLOURS.muted : COLOURS.faint, size }),
      this.trace(kinds.down, "down", { color: COLOURS.down, size }),
      this.trace(kinds.up, "up", { color: COLOURS.up, size }),
      this.trace(kinds.hit, label, { color: COLOURS.up, size }),
    ];
  }

  byOutcome(rows, size) {
    return this.view.outcomes.map(([outcome, color], number) => {
      const own = rows.filter((row) => (this.view.data.outcome?.[row] ?? "") === outcome);
      return this.trace(own, literal(outcome || "unknown", 28), { color, size, symbol: symbol(number) });
    });
  }

  trace(all, name, marker) {
    // Rows come strongest first, so those are all drawn and only the crowd behind them is thinned.
    const step = Math.ceil(all.length / MOST_OF_A_KIND);
    const rows = all.filter((_, at) => at < MOST_OF_A_KIND / 4 || at % step === 0);
    const drawn = rows.length < all.length ? ` (${formatted(rows.length, "count")} drawn)` : "";
    return {
      mode: "markers",
      name: `${formatted(all.length, "count")} ${name}${drawn}`,
      x: rows.map((row) => this.x[row]),
      y: rows.map((row) => this.y[row]),
      customdata: rows,
      text: rows.map((row) => literal(rowName(this.view, row), 50)),
      hoverinfo: "text",
      marker,
    };
  }

  select(row) {
    const place = { xanchor: this.x[row], yanchor: this.y[row], xsizemode: "pixel", ysizemode: "pixel" };
    const ring = { type: "circle", ...place, x0: -8, x1: 8, y0: -8, y1: 8, line: { color: COLOURS.ink, width: 2 } };
    this.ring = this.x[row] === null || this.y[row] === null ? [] : [ring];
    if (this.area.data) Plotly.relayout(this.area, { shapes: this.ring });
  }
}
