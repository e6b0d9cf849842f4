// One analysis's results: the search, the plots, the table and the detail, kept in step.
import { showDetail } from "./detail.js";
import { chooser, element, toggle } from "./dom.js";
import { showHeatmap } from "./heatmap.js";
import { clearPlots } from "./plots.js";
import { Scatter } from "./scatter.js";
import { ResultTable } from "./table.js";

export class Explorer {
  constructor(container, analysis) {
    Object.assign(this, { analysis, terms: [], onlyHits: false, id: null });
    const attributes = { type: "search", placeholder: "Genes or accessions", "aria-label": "Search" };
    const search = element("input", { ...attributes, oninput: () => this.search(search.value) });
    const names = analysis.views.map((view) => view.name);
    const controls = [
      chooser(analysis.view_label, names, (index) => this.open(analysis.views[index])),
      element("label", { class: "control" }, element("span", {}, "Search"), search),
      toggle("Only hits", false, (checked) => {
        this.onlyHits = checked;
        this.filter();
      }),
    ];
    this.plots = element("div", { class: "figures" });
    this.rows = element("div");
    this.detail = element("div", { class: "detail" });
    this.heatmap = element("div");
    const notes = analysis.left_out.map((text) => element("p", { class: "quiet left-out" }, text));
    const parts = [this.plots, this.rows, ...notes, this.detail, this.heatmap];
    container.append(element("div", { class: "controls" }, ...controls), ...parts);
  }

  async open(view) {
    this.view = view;
    const chosen = (row) => this.select(row, true);
    const texts = ["id", "protein", "gene"].filter((key) => view.data[key]);
    this.texts = view.data.id.map((_, row) => texts.map((key) => view.data[key][row].toLowerCase()));
    this.table = new ResultTable(view, chosen);
    this.scatters = view.plots.map((plot) => new Scatter(view, plot, chosen));
    for (const part of [this.plots, this.heatmap, this.detail]) clearPlots(part);
    this.rows.replaceChildren(this.table.node);
    this.plots.append(...this.scatters.map((scatter) => scatter.figure));
    const kept = view.data.id.indexOf(this.id);
    if (view.data.id.length) await this.select(Math.max(kept, 0), false);
    await this.filter();
    if (view.heatmap && view === this.view)
      showHeatmap(this.heatmap, view.heatmap, (id) => chosen(view.data.id.indexOf(id)));
  }

  search(text) {
    this.terms = text.toLowerCase().match(/[^\s,]+/g) ?? [];
    this.filter();
  }

  // A row matches any of the words, and exact names come first.
  filter() {
    const { terms, texts, view } = this;
    const has = (row, test) => terms.some((term) => texts[row].some((text) => test(text, term)));
    let rows = view.data.id.map((_, row) => row).filter((row) => !this.onlyHits || view.data.hit[row]);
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

  async select(row, asked) {
    if (row < 0) return;
    if (asked) this.id = this.view.data.id[row];
    for (const part of [this.table, ...this.scatters]) part.select(row);
    await showDetail(this.detail, this.analysis, this.view, row);
    if (!asked) return;
    this.detail.querySelector("h3").focus({ preventScroll: true });
    this.detail.scrollIntoView({ block: "nearest" });
  }
}
