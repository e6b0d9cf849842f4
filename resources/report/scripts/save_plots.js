// Saves any plot, drawn here or printed, as SVG or PNG.
import { element } from "./dom.js";
import { download, saveButton } from "./download.js";

const LEAST_SIZE = { width: 720, height: 480 }; // however small the plot is on this screen
const PNG_SCALE = 300 / 96; // 300 dots to the inch
const MOST_PIXELS = 16e6; // the largest canvas that a phone allows

// `source` gives the plot as the text of an SVG file, and `words` what the file is named after.
function pictureButtons(title, words, source) {
  const outcome = element("span", { "aria-live": "polite" });
  const buttons = Object.entries({ svg: svgFile, png: pngFile }).map(([extension, make]) => {
    const label = extension.toUpperCase();
    const save = async () => download(await make(await source()), words(), extension);
    return saveButton(label, `Save as ${label}: ${title}`, outcome, save);
  });
  return element("span", { class: "save-plot" }, ...buttons, outcome);
}

function analysisOf(node) {
  return node.closest("[data-analysis]")?.dataset.analysis;
}

export function plotButtons(area, title) {
  const words = () => [analysisOf(area), area.closest("[data-subject]")?.dataset.subject, title];
  return pictureButtons(title, words, () => {
    const width = Math.max(area.clientWidth, LEAST_SIZE.width);
    const height = Math.max(area.clientHeight, LEAST_SIZE.height);
    const legend = { ...area.layout.legend, x: 0, maxheight: 0.6 }; // a file cannot scroll
    const shapes = area.layout.shapes?.filter((shape) => shape.xsizemode !== "pixel"); // less the selection's ring
    const layout = { ...area.layout, legend, shapes };
    return Plotly.toImage({ data: area.data, layout }, { format: "svg", width, height, imageDataOnly: true });
  });
}

export function offerPrintedFigures() {
  for (const figure of document.querySelectorAll("figure[data-name]")) {
    const image = figure.querySelector("img");
    const source = () => {
      const bytes = Uint8Array.from(atob(image.src.split(",")[1]), (letter) => letter.charCodeAt(0));
      return new TextDecoder().decode(bytes);
    };
    const buttons = pictureButtons(image.alt, () => [analysisOf(figure), figure.dataset.name], source);
    (figure.querySelector("figcaption") ?? figure).append(buttons);
  }
}

function svgFile(text) {
  return new Blob([text], { type: "image/svg+xml" });
}

async function pngFile(text) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`; // the page's policy allows no other kind of image
  await image.decode();
  const scale = Math.min(PNG_SCALE, Math.sqrt(MOST_PIXELS / (image.width * image.height)));
  const [width, height] = [image.width, image.height].map((length) => Math.floor(length * scale));
  const canvas = element("canvas", { width, height });
  const context = canvas.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  return new Promise((done) => canvas.toBlob(done, "image/png"));
}
