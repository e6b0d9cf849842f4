// Says one row's result in words, from the clauses of report/explorer/sentences.py.
import { foldChange, formatted } from "./dom.js";

const SENTENCE_FORMS = {
  fold: (change) => `${foldSize(change)}-fold ${change < 0 ? "lower" : "higher"}`,
  percent: (share) => (share > 0.99 ? "over 99%" : `${Math.round(100 * share)}%`),
  digits: (value) => String(Number(value.toPrecision(3))).replace("-", "−"),
  exact: String,
};

const SENTENCE_TESTS = new Map([
  ["+", (value) => value > 0],
  ["-", (value) => value < 0],
  ["*", (value) => value !== ""],
]);

// The table's digits, and more where those would hide a slight change, as a slope per day may be.
function foldSize(change) {
  const fold = 2 ** Math.abs(change);
  if (fold >= 1.01 || fold === 1) return foldChange(change).replace("none", "1").split("-")[0];
  return fold.toFixed(Math.min(8, 1 - Math.floor(Math.log10(fold - 1))));
}

export function rowSentence(view, row) {
  const value = (key) => (view.data[key] ?? view.sentence.data[key])?.[row] ?? "";
  const holds = ([key, wanted]) => SENTENCE_TESTS.get(wanted)?.(value(key)) ?? value(key) === wanted;
  const fits = ({ when, parts }) =>
    Object.entries(when).every(holds) && parts.every((part) => !part.key || value(part.key) !== "");
  const written = ({ text, key, form }) =>
    key ? (SENTENCE_FORMS[form]?.(value(key)) ?? formatted(value(key), form)) : text;
  const clauses = view.sentence.clauses.flatMap((choices) => choices.find(fits)?.parts.map(written).join("") ?? []);
  const whole = clauses.join("; ");
  return whole && `${whole[0].toUpperCase()}${whole.slice(1)}.`;
}
