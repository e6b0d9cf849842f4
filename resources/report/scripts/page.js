// Shows one analysis at a time. Without this script, and in print, the page has them all.
import { loadAnalysis } from "./data.js";
import { chooser, element, painted } from "./dom.js";
import { Explorer } from "./explorer.js";
import { preparePca } from "./pca.js";
import { offerPrintedFigures } from "./save_plots.js";
import { offerRows } from "./save_rows.js";

const parts = [...document.querySelectorAll("[data-analysis]")];
const started = new Set();

async function start(part) {
  const container = part.querySelector(".explorer");
  try {
    const analysis = await loadAnalysis(part.id);
    const explorer = analysis.views.length ? new Explorer(container, analysis) : null;
    if (explorer) offerRows(part, explorer);
    if (explorer) linkVariants(part, explorer);
    await explorer?.showLinked(analysis.views[0]);
    for (const still of part.querySelectorAll(".still")) still.open = false;
    const drawPca = preparePca(part.querySelector(".pca"), analysis.pca);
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
    if (view) link.addEventListener("click", () => explorer.open(view));
    else link.removeAttribute("href");
  }
}

function show(index) {
  parts.forEach((part, at) => {
    part.classList.toggle("away", at !== index);
    document.querySelector(`[data-links="${part.id}"]`).classList.toggle("away", at !== index);
  });
  switcher.querySelector("select").value = index;
  if (started.has(index)) window.dispatchEvent(new Event("resize"));
  else start(parts[index]);
  started.add(index);
}

function follow() {
  const target = document.getElementById(location.hash.slice(1));
  const index = parts.findIndex((part) => part.contains(target));
  if (index >= 0 || !started.size) show(Math.max(index, 0));
  target?.scrollIntoView();
}

const names = parts.map((part) => part.dataset.analysis);
const switcher = chooser("Analysis", names, (index) => {
  show(index);
  location.hash = `${parts[index].id}-results`;
  switcher.querySelector("select").focus({ preventScroll: true }); // the jump took it away from the arrow keys
});
if (parts.length > 1) document.querySelector("[data-links]").before(switcher);
document.body.classList.add("scripted");
offerPrintedFigures();
window.addEventListener("hashchange", follow);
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
