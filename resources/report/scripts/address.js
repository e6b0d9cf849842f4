// The page's address holds what the reader chose: `#a1-results?view=B_vs_A&id=P04637&q=tp53`.

export const NO_FILTERS = { hits: "", direction: "", least: "", shape: "", peak: "" };
export const NO_CHOICES = { view: "", id: "", protein: "", q: "", ...NO_FILTERS, sort: "", plot: "", against: "" };

let typedIn = null; // the field whose typing made the latest step of the history

export function readAddress() {
  const [target, ...rest] = location.hash.slice(1).split("?");
  return { target, query: new URLSearchParams(rest.join("?")) };
}

function addressOf(target, query) {
  return query.toString() ? `#${target}?${query}` : `#${target}`;
}

// Each choice is a step for Back, but a run of typing in one field is a single step.
export function writeAddress(target, query, typing = null) {
  const address = addressOf(target, query);
  if (address === location.hash) return;
  history[typing && typing === typedIn ? "replaceState" : "pushState"]({ visited: true }, "", address);
  typedIn = typing;
}

// Marks this step of the history, so that coming back to it can be told from following a link.
export function markVisited(target, query) {
  typedIn = null;
  history.replaceState({ visited: true }, "", target ? addressOf(target, query) : location.href);
}

export function wasVisited() {
  return Boolean(history.state?.visited);
}
