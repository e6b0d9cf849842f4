// Shows one analysis at a time. Without this script, and in print, the page has them all.
import { markVisited, readAddress, wasVisited, writeAddress } from "./address.js";
import { loadAnalysis } from "./data.js";
import { chooser, element, painted } from "./dom.js";
import { Explorer } from "./explorer.js";
import { preparePca } from "./pca.js";
import { offerPrintedFigures } from "./save_plots.js";
import { offerRows } from "./save_rows.js";

const parts = [...document.querySelectorAll("[data-analysis]")];
const started = new Set();
const explorers = new Map(); // by part
let current = null; // the part that is shown
let lastTarget = null;

async function start(part) {
  const container = part.querySelector(".explorer");
  try {
    const analysis = await loadAnalysis(part.id);
    const explorer = analysis.views.length ? new Explorer(container, analysis, (typing) => record(part, typing)) : null;
    if (explorer) {
      explorers.set(part, explorer);
      offerRows(part, explorer);
      linkVariants(part, explorer);
    }
    await explorer?.restore(part === current ? readAddress().query : new URLSearchParams());
    for (const still of part.querySelectorAll(".still")) still.open = false;
    const drawPca = preparePca(part.querySelector(".pca"), analysis.pca);
    if (part === current) document.getElementById(readAddress().target)?.scrollIntoView(); // the page has grown
    window.dispatchEvent(new Event("scroll")); // and so the navigation may mark another section
    await painted();
    part.dataset.ready = Math.round(performance.now()); // milliseconds since the page was asked for
    await painted();
    drawPca?.();
    await explorer?.showRest();
  } catch (error) {
    container.append(element("p", {}, "This browser could not draw the linked plots. The figures below still hold."));
    throw error;
  }
}

function linkVariants(part, explorer) {
  for (const link of part.querySelectorAll("[data-variant]")) {
    const view = explorer.analysis.views.find((each) => each.variant === link.dataset.variant);
    if (view) link.href = `#${part.id}-results?${new URLSearchParams({ view: view.name })}`;
    else link.removeAttribute("href");
  }
}

function show(index) {
  current = parts[index];
  parts.forEach((part, at) => {
    part.classList.toggle("away", at !== index);
    document.querySelector(`[data-links="${part.id}"]`).classList.toggle("away", at !== index);
  });
  switcher.querySelector("select").value = index;
  if (started.has(index)) window.dispatchEvent(new Event("resize"));
  else start(parts[index]);
  started.add(index);
}

function record(part, typing) {
  lastTarget = `${part.id}-results`;
  writeAddress(lastTarget, explorers.get(part).query, typing);
}

// Back and reload show just what the address holds. A link keeps the labels, and one to a section keeps all choices.
async function follow() {
  let { target, query } = readAddress();
  const [place, isLink] = [document.getElementById(target), !wasVisited()];
  const owner = parts.find((part) => part.contains(place) || part.id === query.get("analysis"));
  const part = owner ?? (isLink ? current : null) ?? parts[0];
  const explorer = explorers.get(part);
  if (isLink && explorer) {
    if (!query.toString()) query = explorer.query;
    else if (!query.has("pick")) for (const id of explorer.query.getAll("pick")) query.append("pick", id);
  }
  if (!owner && part !== parts[0]) query.set("analysis", part.id);
  markVisited(target, query);
  if (part !== current) show(parts.indexOf(part));
  if (isLink || target !== lastTarget) place?.scrollIntoView();
  lastTarget = target;
  await explorer?.restore(query);
  await explorer?.showRest();
}

const names = parts.map((part) => part.dataset.analysis);
const switcher = chooser("Analysis", names, (index) => {
  location.hash = `${parts[index].id}-results`;
  follow(); // at once, so that the analysis is shown by the time that its name is
  switcher.querySelector("select").focus({ preventScroll: true }); // the jump took it away from the arrow keys
});
if (parts.length > 1) document.querySelector("[data-links]").before(switcher);
document.body.classList.add("scripted");
offerPrintedFigures();
window.addEventListener("hashchange", follow);
document.addEventListener("click", ({ target }) => {
  // The browser finds no element for an address with choices, and tells of no change if it is the present one.
  if (target.closest?.("a")?.getAttribute("href") === location.hash)
    document.getElementById(lastTarget)?.scrollIntoView();
});
window.addEventListener("beforeprint", () => {
  for (const image of document.images) image.loading = "eager";
  const folded = document.querySelectorAll(".printed:not([open])");
  const unfold = (open) => {
    for (const each of folded) each.open = open;
  };
  unfold(true);
  window.addEventListener("afterprint", () => unfold(false), { once: true });
});
follow();
