// Saves or copies all the rows that pass the search and the filters.
import { element, formatted } from "./dom.js";
import { download, saveButton } from "./download.js";
import { pastedTable, pastedText, workbook } from "./spreadsheet.js";

export function offerRows(part, explorer) {
  const outcome = element("span", { class: "saved", "aria-live": "polite" });
  const told = (verb) => {
    const count = explorer.rows.length;
    setTimeout(() => outcome.replaceChildren(), 6000);
    return `${verb} ${formatted(count, "count")} row${count === 1 ? "" : "s"}.`;
  };
  const save = async () => {
    const sheets = { Rows: listedRows(explorer), About: aboutRows(part, explorer) };
    download(await workbook(sheets), [part.dataset.analysis, explorer.view.name], "xlsx");
    return told("Saved");
  };
  const copy = () => {
    copyRows(listedRows(explorer));
    return told("Copied");
  };
  const buttons = [
    saveButton("Save rows", "Save rows as an Excel file", outcome, save),
    saveButton("Copy rows", "Copy rows to paste into a spreadsheet", outcome, copy),
  ];
  part.querySelector(".take-away").append(...buttons, outcome);
}

// The columns are named and scaled as in the result tables, whatever the page makes of them.
function listedRows({ view, rows }) {
  const shown = [...view.columns, ...view.more].flatMap(({ key, until }) => [key, until]);
  const keys = [...new Set([...shown, ...Object.keys(view.data)])].filter(
    (key) => view.data[key] && key !== "only_side",
  );
  const headings = keys.map((key) => (key === "hit" ? view.hit_label : key));
  return [headings, ...rows.map((row) => keys.map((key) => view.data[key][row]))];
}

function aboutRows(part, { analysis, view, rows, state }) {
  const choices = Object.entries(state).filter(([key, value]) => value && !["view", "id", "protein"].includes(key));
  return [
    ["Report", document.title],
    ["Analysis", part.dataset.analysis],
    [analysis.view_label, view.name],
    ["Rows saved", rows.length],
    ["Rows in the page", view.data.id.length],
    ["Search and filters", choices.map((pair) => pair.join(": ")).join("; ") || "none"],
    ["Numbers", "They have 7 significant digits. An empty cell has no value, or is the open end of an interval."],
    ["q-values", "They are those of the whole table, whichever rows were saved."],
    ...analysis.left_out.map((text) => ["Note", text]),
  ];
}

// Unlike navigator.clipboard, the copy event needs no permission and leaves the marks on the cells as they are.
function copyRows(rows) {
  const fill = (event) => {
    event.clipboardData.setData("text/html", pastedTable(rows));
    event.clipboardData.setData("text/plain", pastedText(rows));
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (!copied) throw new Error("the browser keeps this page from the clipboard. Use Save rows.");
}
