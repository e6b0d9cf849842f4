// Marks the section that is being read in the navigation.
const navigation = document.querySelector("nav");

function markPlace() {
  const line = navigation.offsetHeight + innerHeight / 4;
  const links = [...navigation.querySelectorAll("a")];
  const shown = links.filter((link) => link.offsetParent);
  const topOf = (link) => document.getElementById(link.hash.slice(1).split("?")[0]).getBoundingClientRect().top;
  const atEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
  const here = scrollY === 0 ? shown[0] : shown.findLast((link) => atEnd || topOf(link) <= line);
  if (!here || here.hasAttribute("aria-current")) return;
  for (const link of links) link.removeAttribute("aria-current");
  here.setAttribute("aria-current", "location");
  // On a phone the bar scrolls sideways.
  navigation.scrollLeft = here.offsetLeft - (navigation.clientWidth - here.offsetWidth) / 2;
}

for (const name of ["scroll", "resize", "hashchange"]) window.addEventListener(name, markPlace, { passive: true });
requestAnimationFrame(markPlace);
