// Links that need a script: to one row of the results, and to files that a mailed copy does not have beside it.
import { element } from "./dom.js";

// Without a script, an address with a state in it would lead nowhere.
for (const link of document.querySelectorAll("a[data-state]")) link.href = `${link.hash}?${link.dataset.state}`;

// A page cannot ask whether a file exists. It can only tell whether its folder still has the name it was made in.
function looksMoved() {
  const folder = location.pathname.split("/").at(-2);
  const home = document.querySelector("main").dataset.folder;
  return ![home, encodeURI(home), encodeURIComponent(home)].includes(folder);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest?.("a[data-beside]");
  if (!link || !looksMoved()) return;
  event.preventDefault();
  document.querySelector(".elsewhere")?.remove();
  const path = link.getAttribute("href");
  const words = `This report seems to be a copy outside its results folder, and ${decodeURIComponent(path)} is a separate file there. Ask for the whole folder, or `;
  link.after(
    element("span", { class: "elsewhere", role: "alert" }, words, element("a", { href: path }, "try anyway"), "."),
  );
});
