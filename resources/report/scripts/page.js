// Shows one analysis at a time. Without this script, and in print, the page has them all.
import { loadAnalysis } from "./data.js";
import { chooser, element } from "./dom.js";
import { Explorer } from "./explorer.js";
import { showPca } from "./pca.js";

const parts = [...document.querySelectorAll("[data-analysis]")];
const started = new Set();

async function start(part) {
  const container = part.querySelector(".explorer");
  try {
    const analysis = await loadAnalysis(part.id);
    if (analysis.views.length) await new Explorer(container, analysis).open(analysis.views[0]);
    showPca(part.querySelector(".pca"), analysis.pca);
    part.dataset.ready = "true";
  } catch (error) {
    container.append(element("p", {}, "This browser could not draw the linked plots. The figures below still hold."));
    throw error;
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
});
if (parts.length > 1) document.querySelector("[data-links]").before(switcher);
document.body.classList.add("scripted");
window.addEventListener("hashchange", follow);
follow();
