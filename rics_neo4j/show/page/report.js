// Shows one community at a time, and traces a user's paths. The page is complete without it.
"use strict";

const tabs = [...document.querySelectorAll("nav button")];
const sections = [...document.querySelectorAll("section")];

function show(place) {
  tabs.forEach((tab, i) => tab.setAttribute("aria-pressed", i === place));
  sections.forEach((section, i) => (section.hidden = i !== place));
}

// The nodes that can be reached from one, along the arcs or against them.
function reached(start, arcs, from, to) {
  const found = new Set([start]);
  for (const node of found) {
    for (const ends of arcs) if (ends[from] === node) found.add(ends[to]);
  }
  return found;
}

function letTrace(section) {
  const [nodes, lines] = [".node", ".arc"].map((kind) => [...section.querySelectorAll(kind)]);
  const arcs = lines.map((line) => line.dataset.ends.split(" "));
  const about = section.querySelector("output");
  if (!about) return;
  const hint = about.textContent;
  section.addEventListener("click", ({ target }) => {
    const number = target.closest("[data-node]")?.dataset.node;
    // A row of the table may be that of a member who is not drawn.
    const picked = nodes.find((node) => node.dataset.node === number && (!target.closest("tr") || node.matches(".seed")));
    const sides = picked ? [reached(number, arcs, 0, 1), reached(number, arcs, 1, 0)] : [];
    const fade = (element, ends) =>
      element.classList.toggle("faded", Boolean(picked) && !sides.some((side) => ends.every((end) => side.has(end))));
    nodes.forEach((node) => fade(node, [node.dataset.node]));
    lines.forEach((line, i) => fade(line, arcs[i]));
    about.textContent = picked ? picked.querySelector("title").textContent : hint;
  });
}

tabs.forEach((tab, place) => tab.addEventListener("click", () => show(place)));
sections.forEach(letTrace);
show(0);
