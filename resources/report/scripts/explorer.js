// One analysis's results: the search, the plots, the table and the detail, kept in step with what the reader chose.
import { NO_CHOICES, NO_FILTERS } from "./address.js";
import { showDetail } from "./detail.js";
import { chooser, element, painted, searchField } from "./dom.js";
import { Filters, leastChangeNote, rowTest } from "./filters.js";
import { showHeatmap } from "./heatmap.js";
import { MOST_LABELS } from "./labels.js";
import { hiddenNotice, missingNotice } from "./notices.js";
import { clearPlots } from "./plots.js";
import { finderOf } from "./search.js";
import { ResultTable } from "./table.js";
import { PlotTabs } from "./tabs.js";

const TYPING_PAUSE = 150; // milliseconds that the plots wait, so that typing stays smooth

export class Explorer {
  // `changed` is called after each choice of the reader, with the name of the field if it was typed.
  constructor(container, analysis, changed) {
    Object.assign(this, { analysis, changed, state: { ...NO_CHOICES }, firstPicks: analysis.labels });
    this.picked = new Set(this.firstPicks); // the ids that are named in the plots
    const names = analysis.views.map((view) => view.name);
    this.chooser = chooser(analysis.view_label, names, (index) => this.open(analysis.views[index]));
    this.search = searchField("Search", "A name, or a pasted list", (q) => this.choose({ q }, "q"));
    const box = (name) => element("div", { class: name });
    const button = (words, onclick) => element("button", { type: "button", onclick }, words);
    for (const name of ["filters", "shapes", "listing", "plots", "detail", "heatmap"]) this[name] = box(name);
    this.notices = element("div", { class: "notices", "aria-live": "polite" });
    this.pickAll = button("Label these rows", () => this.pick(this.rowIds(), true));
    this.pickNone = button("Clear labels", () => this.pick([...this.picked], false));
    const actions = element("div", { class: "actions" }, this.pickAll, this.pickNone, box("take-away"));
    container.append(
      element("div", { class: "controls" }, this.chooser, this.search, this.filters, actions),
      ...[this.shapes, this.notices, element("div", { class: "panels" }, this.listing, this.plots, this.detail)],
      ...analysis.left_out.map((text) => element("p", { class: "quiet left-out" }, text)),
      this.heatmap,
    );
  }

  // The rows that pass the search and the filters, in the order of the table.
  get rows() {
    return this.table?.rows ?? [];
  }

  rowIds() {
    return this.rows.map((row) => this.view.data.id[row]);
  }

  // The choices that differ from those of a fresh page.
  get query() {
    const query = new URLSearchParams(Object.entries(this.state).filter(([, value]) => value));
    const picks = [...this.picked];
    if (String(picks) !== String(this.firstPicks))
      for (const id of picks.length ? picks : [""]) query.append("pick", id);
    return query;
  }

  restore(query) {
    this.state = Object.fromEntries(Object.keys(NO_CHOICES).map((key) => [key, query.get(key) ?? ""]));
    this.picked.clear();
    for (const id of query.has("pick") ? query.getAll("pick") : this.firstPicks) if (id) this.picked.add(id);
    return this.showLinked();
  }

  async choose(choices, typing = null) {
    // A new search lets go of the selected row, and so selects its own match.
    Object.assign(this.state, choices.q ? { id: "", protein: "" } : {}, choices);
    const shown = this.showLinked(typing);
    this.changed(typing);
    await shown;
    await this.showRest();
  }

  open(view) {
    return this.choose({ view: view.name });
  }

  pick(ids, isPicked) {
    for (const id of ids) this.picked[isPicked ? "add" : "delete"](id);
    this.table.render();
    this.showPicks();
    this.tabs.scatter?.drawMarks();
    this.changed();
  }

  async select(row) {
    if (row < 0) return;
    const { id, protein } = this.view.data;
    const isShared = id.indexOf(id[row]) !== row; // a peptide has a row for each of its proteins
    await this.choose({ id: id[row], protein: isShared ? (protein?.[row] ?? "") : "" });
    const { top, bottom } = this.detail.getBoundingClientRect();
    if (top > innerHeight / 2 || bottom < innerHeight / 2) this.detail.scrollIntoView({ block: "nearest" });
  }

  build(view) {
    Object.assign(this, { view, listed: null, detailed: null });
    const [choose, select] = [(...choice) => this.choose(...choice), (row) => this.select(row)];
    const sort = (key) => choose({ sort: this.state.sort === key ? `-${key}` : key });
    this.table = new ResultTable(view, this.picked, { sort, select, pick: (id, is) => this.pick([id], is) });
    this.filtering = new Filters(view, choose);
    this.tabs = new PlotTabs(this.analysis, view, choose, select);
    for (const part of [this.plots, this.heatmap, this.detail]) clearPlots(part);
    this.chooser.control.value = this.analysis.views.indexOf(view);
    this.filters.replaceChildren(...this.filtering.controls);
    this.shapes.replaceChildren(...this.filtering.shapes);
    this.listing.replaceChildren(this.table.node);
    this.plots.append(...this.tabs.nodes);
  }

  // The controls, the table and its linked plot.
  async showLinked(typing) {
    const { analysis, state } = this;
    const view = analysis.views.find((each) => each.name === state.view) ?? analysis.views[0];
    if (view !== this.view) this.build(view);
    if (this.search.control.value !== state.q) this.search.control.value = state.q;
    this.filtering.show(state);
    const listed = JSON.stringify(["q", "sort", ...Object.keys(NO_FILTERS)].map((key) => state[key]));
    const isRelisted = listed !== this.listed;
    if (isRelisted) this.list();
    const row = this.selectedRow();
    // After a new sort or filter the table starts at its top, unless it is opened at a row.
    if (!isRelisted || !this.listed) this.table.select(row);
    else Object.assign(this.table, { selected: row }).render();
    this.listed = listed;
    this.isStale = this.tabs.turnTo(state) || isRelisted || this.isStale;
    this.showNotices();
    if (typing) await new Promise((done) => setTimeout(done, TYPING_PAUSE));
    if (listed !== this.listed || view !== this.view) return;
    this.showPicks();
    const { isStale } = this;
    this.isStale = false;
    await (isStale ? this.tabs.scatter?.show(this.rows) : this.tabs.scatter?.drawMarks());
  }

  list() {
    const { view, state } = this;
    const all = () => ({ rows: view.data.id.map((_, row) => row), missing: [] });
    this.found = state.q.trim() ? finderOf(view).find(state.q) : all();
    this.table.show(this.found.rows.filter(rowTest(view, state)), state.sort);
  }

  selectedRow() {
    const { view, state, found, rows } = this;
    const isChosen = (id, row) => id === state.id && (!state.protein || view.data.protein?.[row] === state.protein);
    const chosen = view.data.id.findIndex(isChosen);
    if (chosen >= 0) return chosen;
    return found.exact ?? rows[0] ?? found.rows[0] ?? -1;
  }

  showNotices() {
    const { view, state, found } = this;
    const passes = rowTest(view, state);
    const hidden = state.q.trim() ? found.rows.filter((row) => !passes(row)) : [];
    const absent = state.id && !view.data.id.includes(state.id) ? [state.id] : [];
    const note = leastChangeNote(view, state);
    this.notices.replaceChildren(
      ...missingNotice([...found.missing, ...absent]),
      ...hiddenNotice(view, hidden, () => this.choose(NO_FILTERS)),
      ...(note ? [element("p", { class: "quiet" }, note)] : []),
    );
  }

  showPicks() {
    const { size } = this.picked;
    this.pickAll.hidden = !this.rows.length || this.rows.length > MOST_LABELS;
    this.pickNone.hidden = !size;
    this.pickNone.textContent = `Clear labels (${size > MOST_LABELS ? `${MOST_LABELS} drawn of ` : ""}${size})`;
    this.tabs.scatter?.mark(this.table.selected, this.picked);
  }

  // The evidence and the heat map, for which the table need not wait.
  async showRest() {
    const { view } = this;
    const row = this.table.selected;
    await painted();
    if (view !== this.view || row !== this.table.selected) return;
    if (row !== this.detailed) {
      this.detailed = row;
      if (row < 0) clearPlots(this.detail);
      else await showDetail(this.detail, this.analysis, view, row);
    }
    await painted();
    if (view !== this.view || !view.heatmap || this.heatmap.hasChildNodes()) return;
    showHeatmap(this.heatmap, view.heatmap, (id) => this.select(view.data.id.indexOf(id)));
  }
}
