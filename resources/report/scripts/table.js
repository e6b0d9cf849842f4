// The sortable table of one view's rows.
import { shortName } from "./data.js";
import { cell, element, formatted, scrolling } from "./dom.js";

const PAGE = 12;

export class ResultTable {
  constructor(view, chosen) {
    Object.assign(this, { view, chosen, rows: [], page: 0, order: null, selected: null });
    this.headers = view.columns.map((column) => {
      const button = element("button", { type: "button", onclick: () => this.sortBy(column.key) }, column.label);
      return element("th", { scope: "col", class: column.format === "text" ? "" : "number" }, button);
    });
    this.body = element("tbody");
    this.status = element("span", { role: "status" });
    this.back = element("button", { type: "button", onclick: () => this.turn(-1) }, "Previous");
    this.next = element("button", { type: "button", onclick: () => this.turn(1) }, "Next");
    const head = element("thead", {}, element("tr", {}, ...this.headers));
    const pager = element("p", { class: "pager" }, this.status, this.back, this.next);
    this.node = element("div", { class: "results" }, scrolling(view.name, head, this.body), pager);
  }

  show(rows) {
    this.rows = [...rows];
    this.page = 0;
    if (this.order) {
      const [values, sign] = [this.view.data[this.order.key], this.order.sign];
      const empty = (row) => values[row] === null || values[row] === "";
      const text = new Intl.Collator("en", { numeric: true }).compare;
      const compare = (a, b) => (typeof a === "string" ? text(a, b) : a - b);
      this.rows.sort((a, b) => empty(a) - empty(b) || (empty(a) ? 0 : sign * compare(values[a], values[b])) || a - b);
    }
    this.render();
  }

  sortBy(key) {
    this.order = { key, sign: this.order?.key === key ? -this.order.sign : 1 };
    this.view.columns.forEach((column, at) => {
      if (column.key === key) this.headers[at].ariaSort = this.order.sign > 0 ? "ascending" : "descending";
      else this.headers[at].removeAttribute("aria-sort");
    });
    this.show(this.rows);
  }

  select(row) {
    this.selected = row;
    if (this.rows.includes(row)) this.page = Math.floor(this.rows.indexOf(row) / PAGE);
    this.render();
  }

  turn(pages) {
    this.page += pages;
    this.render();
  }

  render() {
    const start = this.page * PAGE;
    const shown = this.rows.slice(start, start + PAGE);
    this.body.replaceChildren(...shown.map((row) => this.line(row)));
    const total = formatted(this.rows.length, "count");
    this.status.textContent = shown.length ? `${start + 1} to ${start + shown.length} of ${total}` : "Nothing matches.";
    this.back.disabled = this.page === 0;
    this.next.disabled = start + PAGE >= this.rows.length;
  }

  line(row) {
    const { columns, data } = this.view;
    const button = element("button", { type: "button", title: data.id[row] }, shortName(this.view, row));
    const name = element("th", { scope: "row", class: "name" }, button);
    const cells = columns.slice(1).map((column) => cell(data[column.key][row], column.format));
    const attributes = { "aria-current": row === this.selected && "true", onclick: () => this.chosen(row) };
    return element("tr", attributes, name, ...cells);
  }
}
