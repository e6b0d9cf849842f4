// Small builders. Text only ever becomes a text node, so no name can act as markup.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

// Resolves once the browser has shown what was built so far, and has had a turn to answer the reader.
export function painted() {
  return new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
}

export function chooser(label, names, changed) {
  const options = names.map((name, index) => element("option", { value: index }, name));
  const select = element("select", { "aria-label": label, onchange: () => changed(Number(select.value)) }, ...options);
  return element("label", { class: "control" }, element("span", {}, label), select);
}

export function field(label, attributes, changed) {
  const input = element("input", { ...attributes, "aria-label": label, oninput: () => changed(input.value) });
  return element("label", { class: "control" }, element("span", {}, label), input);
}

// A pasted column keeps its names apart, although a field of one line drops line breaks.
export function searchField(label, placeholder, changed) {
  const onpaste = (event) => {
    const input = event.target;
    const text = event.clipboardData
      .getData("text")
      .trim()
      .replace(/\s*[\r\n\t]\s*/g, ", ");
    event.preventDefault();
    input.setRangeText(text, input.selectionStart, input.selectionEnd, "end");
    changed(input.value);
  };
  return field(label, { type: "search", placeholder, spellcheck: "false", onpaste }, changed);
}

export function toggle(label, checked, changed) {
  const box = element("input", { type: "checkbox", checked, onchange: () => changed(box.checked) });
  return element("label", { class: "toggle" }, box, label);
}

export function scrolling(label, ...parts) {
  const attributes = { class: "scroll", role: "region", "aria-label": label, tabindex: 0 };
  return element("div", attributes, element("table", {}, ...parts));
}

export function cell(value, format) {
  return element("td", { class: format === "text" ? "name" : "number" }, formatted(value, format) ?? "");
}

export function formatted(value, format) {
  if (value === null || Number.isNaN(value)) return format === "text" ? "" : "–";
  if (format === "text") return value;
  if (format === "flag") return value ? "yes" : "no";
  if (format === "count") return value.toLocaleString("en-US");
  if (format === "p") return value > 0 && value < 0.001 ? value.toExponential(1) : String(Number(value.toPrecision(3)));
  return value
    .toFixed(2)
    .replace(/^-0\.00$/, "0.00")
    .replace("-", "−");
}

export function foldChange(log2) {
  if (log2 === null) return "–";
  const fold = 2 ** Math.abs(log2);
  const size = fold.toFixed(fold < 2 ? 2 : fold < 10 ? 1 : 0);
  return log2 === 0 ? "none" : `${size}-fold ${log2 > 0 ? "up" : "down"}`;
}
