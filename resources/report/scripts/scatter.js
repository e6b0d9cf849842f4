// A volcano, MA or like plot of a view's rows, tied to its table.
import { rowName, shortName } from "./data.js";
import { formatted } from "./dom.js";
import { pointLabels } from "./labels.js";
import { axis, COLOURS, draw, grouped, literal, plotFigure, symbol } from "./plots.js";

const MOST_OF_A_KIND = 4000;
const LONG_TITLE = 36;
// Margins that adapt would have every point drawn twice.
const FIXED = { automargin: false };
const MARGIN = { l: 52, r: 12, b: 44, autoexpand: false };
const [HEIGHT_BELOW_LEGEND, LEGEND_LINE] = [300, 20];
const LEGEND = { orientation: "h", x: -0.12, y: 1.01, yanchor: "bottom", font: { size: 11 } };

export class Scatter {
  constructor(view, plot, chosen) {
    Object.assign(this, { view, plot, chosen, ring: [], named: [] }, plotFigure(plot.title, plot.caption));
    [this.x, this.y] = [view.data[plot.x], view.data[plot.y]];
    if (plot.minus_log) {
      const highest = this.y.reduce((top, p) => (p > 0 ? Math.max(top, -Math.log10(p)) : top), 15);
      this.y = this.y.map((p) => (p === null ? null : p > 0 ? -Math.log10(p) : 1.05 * highest));
    }
  }

  hasPoint(row) {
    return row >= 0 && this.x[row] !== null && this.y[row] !== null;
  }

  // The colours. A row takes the first that has it.
  kinds(few) {
    const { data, direction, change, outcomes, hit_label } = this.view;
    if (outcomes.length) {
      return outcomes.map(([outcome, color], number) => {
        const has = (row) => (data.outcome?.[row] ?? "") === outcome;
        return { name: literal(outcome || "unknown", 28), color, symbol: symbol(number), has };
      });
    }
    const directed = [
      { name: literal(change?.down, 28), color: COLOURS.down, has: (row) => data[direction][row] < 0 },
      { name: literal(change?.up, 28), color: COLOURS.up, has: (row) => data[direction][row] > 0 },
    ];
    return [
      { name: `not ${hit_label}`, color: few ? COLOURS.muted : COLOURS.faint, has: (row) => !data.hit[row] },
      ...(change ? directed : []),
      { name: hit_label, color: COLOURS.up, has: () => true },
    ];
  }

  // A marker of its own for a row that one side lacks, whose change is not measured as the others are.
  markOf(row) {
    const { only_side, only_in } = this.view.data;
    if (!only_side?.[row]) return null;
    return { name: only_in[row], symbol: only_side[row] > 0 ? "triangle-up-open" : "triangle-down-open" };
  }

  // Rows outside `matching` fade, so that a search shows where its results lie.
  async show(matching) {
    const wanted = new Set(matching);
    const placed = this.view.data.id.map((_, row) => row).filter((row) => this.hasPoint(row));
    const [bright, faded] = [true, false].map((is) => placed.filter((row) => wanted.has(row) === is));
    const few = wanted.size < 200;
    const kinds = this.kinds(few);
    const kindOf = bright.map((row) => kinds.find((kind) => kind.has(row)));
    const traces = kinds.map((kind) => {
      const own = bright.filter((_, at) => kindOf[at] === kind);
      return this.trace(own, kind, few ? 9 : 5);
    });
    traces.unshift({ ...this.trace(faded, { name: "", color: "#e0e4e8" }, 5), showlegend: false });
    const [xaxis, yaxis] = [this.plot.x_label, this.plot.y_label].map((title) => {
      const own = axis(title, FIXED);
      if (title.length > LONG_TITLE) own.title.font = { size: 11 }; // or its start is cut off
      return own;
    });
    // Room for the whole legend, whatever the filters leave, so that the plot stays in place.
    const entries = kinds.length - (this.view.change ? 1 : 0) + (this.view.data.only_side ? 2 : 0);
    const perLine = placed.length > MOST_OF_A_KIND ? 1 : 2; // the entry of a thinned crowd is long
    const top = Math.max(16 + LEGEND_LINE * Math.min(Math.ceil(entries / perLine), 5), this.legendHeight ?? 0);
    const frame = { height: HEIGHT_BELOW_LEGEND + top, margin: { ...MARGIN, t: top } };
    const layout = { xaxis, yaxis, ...frame, legend: LEGEND, showlegend: true, uirevision: 1, shapes: this.ring };
    await draw(this.area, [...traces, ...this.markKeys(bright)], layout);
    this.legendHeight = Math.ceil(this.area._fullLayout?.legend?._height ?? 0) + 8;
    if (this.legendHeight > top) {
      // Long names took more lines than were foreseen.
      await Plotly.relayout(this.area, {
        height: HEIGHT_BELOW_LEGEND + this.legendHeight,
        "margin.t": this.legendHeight,
      });
    }
    if (this.named.length) await this.drawMarks(); // where a name fits is known only once the axes are
    this.area.removeAllListeners?.("plotly_click"); // a plot that was cleared meanwhile has no listeners
    this.area.on?.("plotly_click", (event) => this.chosen(event.points[0].customdata));
  }

  markKeys(rows) {
    const marks = rows.map((row) => this.markOf(row)).filter(Boolean);
    return [...grouped(marks.map((mark) => `${mark.symbol} ${mark.name}`)).values()].map((members) => {
      const { name, symbol } = marks[members[0]];
      const counted = `${formatted(members.length, "count")} ${literal(name, 28)}`;
      return { mode: "markers", x: [null], y: [null], name: counted, marker: { symbol, color: COLOURS.ink, size: 8 } };
    });
  }

  trace(all, { name, color, symbol = "circle" }, size) {
    // Rows come strongest first, so those are all drawn and only the crowd behind them is thinned.
    const step = Math.ceil(all.length / MOST_OF_A_KIND);
    const rows = all.filter((_, at) => at < MOST_OF_A_KIND / 4 || at % step === 0);
    const drawn = rows.length < all.length ? ` (${formatted(rows.length, "count")} drawn)` : "";
    const marks = rows.map((row) => this.markOf(row));
    if (marks[0]) {
      // The legend shows the first point's marker, so an ordinary one that has no place goes first.
      rows.unshift(-1);
      marks.unshift(null);
    }
    return {
      mode: "markers",
      name: `${formatted(all.length, "count")} ${name}${drawn}`,
      x: rows.map((row) => this.x[row] ?? null),
      y: rows.map((row) => this.y[row] ?? null),
      customdata: rows,
      text: rows.map(
        (row, at) => literal(rowName(this.view, row), 50) + (marks[at] ? `<br>${literal(marks[at].name)}` : ""),
      ),
      hoverinfo: "text",
      marker: { color, size, symbol: marks.some(Boolean) ? marks.map((mark) => mark?.symbol ?? symbol) : symbol },
    };
  }

  // Has the next drawing ring the selected row, and name the picked ones.
  mark(row, picked) {
    const place = { xanchor: this.x[row], yanchor: this.y[row], xsizemode: "pixel", ysizemode: "pixel" };
    const ring = { type: "circle", ...place, x0: -8, x1: 8, y0: -8, y1: 8, line: { color: COLOURS.ink, width: 2 } };
    this.ring = this.hasPoint(row) ? [ring] : [];
    const rows = this.view.data.id.flatMap((id, at) => (picked.has(id) && this.hasPoint(at) ? [at] : []));
    this.named = rows.map((at) => ({ x: this.x[at], y: this.y[at], name: pointName(this.view, at) }));
  }

  drawMarks() {
    const drawn = this.area._fullLayout;
    return drawn && Plotly.relayout(this.area, { shapes: this.ring, annotations: pointLabels(this.named, drawn) });
  }
}

// The gene, with a site's place or a peptide's sequence where the gene alone would not tell which is meant.
function pointName(view, row) {
  const [name, gene, protein] = [shortName(view, row), view.data.gene?.[row], view.data.protein?.[row]];
  if (!gene || view.unit === "protein") return gene || name;
  const id = view.data.id[row];
  if (protein && id.startsWith(protein)) return gene + id.slice(protein.length);
  return name.startsWith(gene) ? name : `${gene} ${name}`;
}
