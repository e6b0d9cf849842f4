// Hands the reader a file that was made in the page.
import { element } from "./dom.js";

const LONGEST_STEM = 60; // letters, of up to four bytes each

export function download(blob, words, extension) {
  const stem = words
    .filter(Boolean)
    .join(" ")
    .replace(/[^\p{L}\p{N}-]+/gu, "_");
  const name = [...stem]
    .slice(0, LONGEST_STEM)
    .join("")
    .replace(/^[_-]+|_+$/g, "");
  const href = URL.createObjectURL(blob);
  element("a", { href, download: `${name || "pepweave"}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000); // the browser may first ask where to put it
}

// `act` returns the words that tell the reader what happened. They go into `outcome`, as a failure does.
export function saveButton(label, name, outcome, act) {
  const onclick = async () => {
    try {
      outcome.textContent = (await act()) ?? "";
    } catch (error) {
      outcome.textContent = `This did not work: ${error.message}`;
    }
  };
  return element("button", { type: "button", class: "save", "aria-label": name, title: name, onclick }, label);
}
