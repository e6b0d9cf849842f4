// What the reader must know of a search or a filter: what was not found, and what is hidden.
import { rowName } from "./data.js";
import { element, formatted } from "./dom.js";

const MOST_NAMED = 6;

function some(names) {
  const rest = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (rest > 0 ? ` and ${formatted(rest, "count")} more` : "");
}

export function missingNotice(names) {
  if (!names.length) return [];
  const words = `Not found in this table: ${some(names)}.`;
  if (names.length <= MOST_NAMED) return [element("p", { class: "missing" }, words)];
  return [element("details", { class: "missing" }, element("summary", {}, words), names.join(", "))];
}

export function hiddenNotice(view, rows, reveal) {
  if (!rows.length) return [];
  const words = `The filters hide ${some(rows.map((row) => rowName(view, row)))}. `;
  const button = element("button", { type: "button", onclick: reveal }, "Clear the filters");
  return [element("p", { class: "hidden-matches" }, words, button)];
}
