// One analysis's results: the search, the plots, the table and the detail, kept in step.
import { showDetail } from "./detail.js";
import { chooser, element, field, painted, toggle } from "./dom.js";
import { showHeatmap } from "./heatmap.js";
import { clearPlots } from "./plots.js";
import { Scatter } from "./scatter.js";
import { ResultTable } from "./table.js";

export class Explorer {
  constructor(container, analysis) {
    Object.assign(this, { analysis, terms: [], onlyHits: false, sign: 0, least: 0, id: null });
    this.picked = new Set(); // the ids that are named in the plots
    const refilter = (choice) => Object.assign(this, choice).filter();
    const names = analysis.views.map((view) => view.name);
    this.chooser = chooser(analysis.view_label, names, (index) => this.open(analysis.views[index]));
    this.change = element(
      "div",
      { class: "change" },
      chooser("Direction", ["both", "up", "down"], (index) => refilter({ sign: [0, 1, -1][index] })),
      field("Least change", { type: "number", min: 0, step: 0.25, placeholder: "any" }, (text) =>
        refilter({ least: Math.abs(Number(text)) }),
      ),
    );
    const controls = [
      this.chooser,
      field("Search", { type: "search", placeholder: "Genes, accessions or words" }, (text) => this.search(text)),
      this.change,
      toggle("Only hits", false, (onlyHits) => refilter({ onlyHits })),
      element("div", { class: "take-away" }),
    ];
    this.caution = element("p", { class: "quiet" });
    this.plots = element("div", { class: "figures" });
    this.listing = element("div");
    this.detail = element("div", { class: "detail" });
    this.heatmap = element("div");
    const notes = analysis.left_out.map((text) => element("p", { class: "quiet left-out" }, text));
    const parts = [this.caution, this.plots, this.listing, ...notes, this.detail, this.heatmap];
    container.append(element("div", { class: "controls" }, ...controls), ...parts);
  }

  // The rows that pass the search and the filters, in the order of the table.
  get rows() {
    return this.table?.rows ?? [];
  }

  async open(view) {
    await this.showLinked(view);
    await this.showRest();
  }

  // The table and its linked plots.
  async showLinked(view) {
    this.view = view;
    this.chooser.querySelector("select").value = this.analysis.views.indexOf(view);
    this.changeLabel = view.columns.find((column) => column.key === view.direction)?.label;
    this.change.hidden = !this.changeLabel;
    const chosen = (row) => this.select(row);
    const texts = ["id", "protein", "gene", "description"].filter((key) => view.data[key]);
    this.texts = view.data.id.map((_, row) => texts.map((key) => view.data[key][row].toLowerCase()));
    this.table = new ResultTable(view, chosen);
    this.scatters = view.plots.map((plot) => new Scatter(view, plot, chosen));
    for (const part of [this.plots, this.heatmap, this.detail]) clearPlots(part);
    this.listing.replaceChildren(this.table.node);
    this.plots.append(...this.scatters.map((scatter) => scatter.figure));
    if (view.data.id.length) this.mark(Math.max(view.data.id.indexOf(this.id), 0));
    await this.filter();
  }

  // What lies below the table, which need not wait for it.
  async showRest() {
    const { view } = this;
    await painted();
    if (view !== this.view || !view.data.id.length) return;
    if (!this.detail.hasChildNodes()) await showDetail(this.detail, this.analysis, view, this.table.selected);
    await painted();
    if (view !== this.view || !view.heatmap || this.heatmap.hasChildNodes()) return;
    showHeatmap(this.heatmap, view.heatmap, (id) => this.select(view.data.id.indexOf(id)));
  }

  search(text) {
    this.terms = text.toLowerCase().match(/[^\s,]+/g) ?? [];
    this.filter();
  }

  passes(row) {
    const { data, direction } = this.view;
    if (this.onlyHits && !data.hit[row]) return false;
    if (!this.changeLabel) return true;
    const change = data[direction][row] ?? 0;
    return Math.abs(change) >= this.least && (!this.sign || Math.sign(change) === this.sign);
  }

  // A row matches any of the words, and exact names come first.
  filter() {
    const { terms, texts, view } = this;
    const has = (row, test) => terms.some((term) => texts[row].some((text) => test(text, term)));
    let rows = view.data.id.map((_, row) => row).filter((row) => this.passes(row));
    const sized = this.changeLabel && this.least > 0;
    const caution = `Rows whose \u201c${this.changeLabel}\u201d is within ${this.least} of 0 are hidden. The q-values are still those of the whole table.`;
    this.caution.textContent = sized ? caution : "";
    if (terms.length) {
      const exact = (row) => has(row, (text, term) => text === term);
      rows = rows.filter((row) => has(row, (text, term) => text.includes(term)));
      rows = [...rows.filter(exact), ...rows.filter((row) => !exact(row))];
    }
    this.table.show(rows);
    clearTimeout(this.waiting);
    return new Promise((done) => {
      const redraw = () => done(Promise.all(this.scatters.map((scatter) => scatter.show(rows))));
      if (terms.length)
        this.waiting = setTimeout(redraw, 150); // typing stays smooth
      else redraw();
    });
  }

  mark(row) {
    for (const part of [this.table, ...this.scatters]) part.select(row);
  }

  async select(row) {
    if (row < 0) return;
    this.id = this.view.data.id[row];
    this.mark(row);
    await showDetail(this.detail, this.analysis, this.view, row);
    this.detail.querySelector("h3").focus({ preventScroll: true });
    this.detail.scrollIntoView({ block: "nearest" });
  }
}
