// Draws one community at a time, at the positions that drawing.py chose. Users' text only ever goes into
// textContent or onto the canvas.
"use strict";

const { drawings, colors } = JSON.parse(document.getElementById("data").textContent);
const tabs = [...document.querySelectorAll("nav button")];
const sections = [...document.querySelectorAll("section")];
const about = document.getElementById("about");
const hint = about.textContent;

const cy = cytoscape({
  container: document.getElementById("drawing"),
  minZoom: 0.2,
  maxZoom: 30,
  style: [
    {
      selector: "node",
      style: {
        width: "data(size)", height: "data(size)", label: "data(label)",
        "background-color": (node) => colors[node.data("role")] ?? "#fff",
        // A label without room is tiny, and appears once zooming has made it legible.
        "font-size": (node) => node.data("size") / 4, "min-zoomed-font-size": 9,
        "text-background-color": "#fff", "text-background-opacity": 0.8,
      },
    },
    { selector: "node[?labeled], node.picked", style: { "font-size": 12, "min-zoomed-font-size": 0, "text-margin-y": -2, "z-index": 2 } },
    { selector: "node[?labeled][?beside]", style: { "text-halign": "right", "text-valign": "center", "text-margin-x": 4, "text-margin-y": 0 } },
    { selector: "node.caption", style: { color: colors.target, "background-opacity": 0, events: "no" } },
    {
      selector: "edge",
      style: {
        width: 1.6, "curve-style": "straight", "target-arrow-shape": "triangle", "arrow-scale": 0.7,
        "line-color": "mapData(probability, 0, 1, #d5d8dc, #000)",
        "target-arrow-color": "mapData(probability, 0, 1, #d5d8dc, #000)",
      },
    },
    { selector: "edge.packed", style: { width: 0.4, "target-arrow-shape": "none" } },
    { selector: "edge.tie", style: { width: 1.2, "line-color": colors.seed, opacity: "data(opacity)", "target-arrow-shape": "none" } },
    { selector: "edge.tie, edge.bowed", style: { "curve-style": "unbundled-bezier", "control-point-distances": "data(bow)" } },
    { selector: ".faded", style: { opacity: 0.1 } },
  ],
});

function elementsOf({ nodes, arcs, ties, captions }) {
  const edge = (source, target, data, classes) => ({ data: { source: `n${source}`, target: `n${target}`, ...data }, classes });
  const kindOf = (head) => (head.role === "seed" ? "arc bowed" : head.beside && !head.labeled ? "arc packed" : "arc");
  const faint = Math.max(0.05, Math.min(0.7, 60 / ties.length));
  return [
    ...nodes.map((node, i) => ({ data: { ...node, id: `n${i}` }, position: { x: node.x, y: node.y } })),
    ...captions.map(([x, y, label]) => ({ data: { label, size: 1, labeled: true, beside: true }, position: { x, y }, classes: "caption" })),
    ...arcs.map(([u, v, probability]) =>
      edge(u, v, { probability, bow: 0.2 * (nodes[u].y - nodes[v].y) }, kindOf(nodes[v]))),
    ...ties.map(([u, v, probability]) =>
      edge(u, v, { probability, bow: 0.45 * (nodes[v].y - nodes[u].y), opacity: faint * (0.3 + 0.7 * probability) }, "tie")),
  ];
}

function trace(node) {
  cy.elements().removeClass("faded picked");
  about.textContent = node ? node.data("about") : hint;
  if (!node) return;
  let kept = node.union(node.connectedEdges(".tie"));
  for (const along of ["outgoers", "incomers"]) {
    for (let rim = node; rim.nonempty(); ) {
      const arcs = rim[along]("edge.arc").difference(kept);
      rim = arcs.connectedNodes().difference(kept);
      kept = kept.union(arcs).union(rim);
    }
  }
  cy.elements().difference(kept).addClass("faded");
  node.addClass("picked");
}

const fit = () => cy.resize().fit(undefined, 16);

function show(rank) {
  tabs.forEach((tab, i) => tab.setAttribute("aria-pressed", i === rank));
  sections.forEach((section, i) => (section.hidden = i !== rank));
  cy.elements().remove();
  cy.add(elementsOf(drawings[rank]));
  trace(null);
  fit();
}

tabs.forEach((tab, rank) => tab.addEventListener("click", () => show(rank)));
for (const row of document.querySelectorAll("tr[data-member]")) {
  row.addEventListener("click", () => trace(cy.$id(`n${row.dataset.member}`)));
}
cy.on("tap", ({ target }) => {
  if (target !== cy && target.isEdge()) about.textContent = `Probability ${target.data("probability").toPrecision(3)}`;
  else trace(target === cy ? null : target);
});
document.getElementById("fit").addEventListener("click", fit);
window.addEventListener("resize", fit);
show(0);
