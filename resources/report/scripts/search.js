// Finds a view's rows by one name, a few words, or a pasted list of names.

const SEPARATORS = /[\s,;"“”，；、]+/;
const NAME_KEYS = ["id", "protein", "gene", "metaprotein"];

// A name as it stands, each member of its group, the parts of `sp|P04637-2|P53_HUMAN`, and an isoform's entry.
function spellings(name) {
  const members = name.split(/\s*;\s*/);
  const parts = members.flatMap((member) => member.split("|")).filter((part) => part !== "sp" && part !== "tr");
  return [name, ...members, ...parts, ...parts.map((part) => part.replace(/^([a-z]\d[a-z\d]{4,8})-\d+$/, "$1"))];
}

function rowsByKey(keysOfRows) {
  const index = new Map();
  keysOfRows.forEach((keys, row) => {
    for (const key of new Set(keys)) {
      if (!index.has(key)) index.set(key, []);
      index.get(key).push(row);
    }
  });
  return index;
}

export class Finder {
  constructor({ data, names }) {
    const columns = [...NAME_KEYS.map((key) => data[key]), names].filter(Boolean);
    const own = data.id.map((_, row) => columns.map((column) => String(column[row] ?? "").toLowerCase()));
    const described = data.id.map((_, row) => (data.description?.[row] ?? "").toLowerCase());
    this.texts = own.map((each, row) => [...each, described[row]].join("\n"));
    this.byName = rowsByKey(own.map((each) => each.flatMap(spellings)));
    this.byWord = rowsByKey(described.map((text) => text.split(/[\s,;()]+/)));
  }

  named(name) {
    return this.byName.get(name.toLowerCase()) ?? [];
  }

  // One name or phrase also matches in part, after the exact matches. In a list, TP53 must not bring TP53BP1.
  find(text) {
    const terms = [...new Set(text.split(SEPARATORS).filter(Boolean))];
    if (!terms.length) return { rows: this.texts.map((_, row) => row), missing: [] };
    const phrase = terms.length === 1 ? terms[0] : text.trim();
    const lower = phrase.toLowerCase();
    const whole = [...this.named(phrase), ...this.texts.flatMap((each, row) => (each.includes(lower) ? [row] : []))];
    const isList = terms.length > 1 && (!whole.length || terms.every((term) => this.named(term).length));
    if (!isList) return { rows: [...new Set(whole)], missing: whole.length ? [] : terms, exact: this.named(phrase)[0] };
    const found = terms.map((term) => this.byName.get(term.toLowerCase()) ?? this.byWord.get(term.toLowerCase()) ?? []);
    const rows = [...new Set(found.flat())].sort((a, b) => a - b);
    return { rows, missing: terms.filter((_, at) => !found[at].length) };
  }
}

const finders = new WeakMap();

// Made when first asked for, so that the page opens without waiting for it.
export function finderOf(view) {
  if (!finders.has(view)) finders.set(view, new Finder(view));
  return finders.get(view);
}
