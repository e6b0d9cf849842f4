// The sortable table of one view's rows.
import { shortName } from "./data.js";
import { cell, element, foldChange, formatted, scrolling } from "./dom.js";

const PAGE = 12;

export class ResultTable {
  // `reader` is told what the reader asks for: to `sort` by a key, to `select` a row, or to `pick` an id.
  constructor(view, picked, reader) {
    Object.assign(this, { view, picked, reader, rows: [], page: 0, selected: -1 });
    this.headers = view.columns.map((column) => {
      const attributes = { type: "button", title: column.help ?? false, onclick: () => reader.sort(column.key) };
      const button = element("button", attributes, column.as_fold ?? column.label);
      return element("th", { scope: "col", class: column.format === "text" ? "" : "number" }, button);
    });
    this.body = element("tbody");
    this.status = element("span", { role: "status" });
    this.back = element("button", { type: "button", onclick: () => this.turn(-1) }, "Previous");
    this.next = element("button", { type: "button", onclick: () => this.turn(1) }, "Next");
    const head = element("thead", {}, element("tr", {}, ...this.headers));
    const pager = element("p", { class: "pager" }, this.status, this.back, this.next);
    this.node = element("div", { class: "results" }, scrolling(view.name, head, this.body), pager, ...terms(view));
  }

  // `sort` is a column's key, after a minus sign if the largest come first.
  show(rows, sort) {
    const [key, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
    const at = this.view.columns.findIndex((column) => column.key === key);
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.rows = [...rows];
    this.page = 0;
    if (at >= 0) {
      this.headers[at].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const values = (at === 0 && this.view.names) || this.view.data[key];
      const empty = (row) => values[row] === null || values[row] === "";
      const text = new Intl.Collator("en", { numeric: true }).compare;
      const compare = (a, b) => (typeof a === "string" ? text(a, b) : a - b);
      this.rows.sort((a, b) => empty(a) - empty(b) || (empty(a) ? 0 : sign * compare(values[a], values[b])) || a - b);
    }
    this.render();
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
    const controls = () => [...this.body.querySelectorAll("button, input")];
    const focused = controls().indexOf(document.activeElement);
    this.body.replaceChildren(...shown.map((row) => this.line(row)));
    controls()[focused]?.focus({ preventScroll: true });
    const total = formatted(this.rows.length, "count");
    this.status.textContent = shown.length ? `${start + 1} to ${start + shown.length} of ${total}` : "Nothing matches.";
    this.back.disabled = this.page === 0;
    this.next.disabled = start + PAGE >= this.rows.length;
  }

  line(row) {
    const { columns, data } = this.view;
    const [id, short] = [data.id[row], shortName(this.view, row)];
    const box = element("input", {
      type: "checkbox",
      title: "Label it in the plot",
      "aria-label": `Label ${short}`,
      checked: this.picked.has(id),
      onchange: () => this.reader.pick(id, box.checked),
    });
    const button = element("button", { type: "button", title: id }, short);
    const name = element("th", { scope: "row", class: "name" }, box, button);
    const cells = columns.slice(1).map(({ key, format, as_fold }) => {
      if (!as_fold) return cell(data[key][row], format);
      const oneSided = key === this.view.direction && data.only_in?.[row];
      return element("td", { class: "number" }, oneSided || foldChange(data[key][row]));
    });
    const onclick = (event) => event.target === box || this.reader.select(row);
    return element("tr", { "aria-current": row === this.selected && "true", onclick }, name, ...cells);
  }
}

function terms({ columns }) {
  const explained = columns.filter((column) => column.help);
  const pairs = explained.flatMap((each) => [
    element("dt", {}, each.as_fold ?? each.label),
    element("dd", {}, each.help),
  ]);
  const summary = element("summary", {}, "What the columns mean");
  return explained.length ? [element("details", { class: "terms" }, summary, element("dl", {}, ...pairs))] : [];
}
