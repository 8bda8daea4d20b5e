// Bring each figure of the page to life, once. dragging.py joins these modules into one script.

import { axisFigure } from "./axis.js";
import { cloudFigure } from "./cloud.js";
import { groupsFigure } from "./groups.js";
import { kmeansFigure } from "./kmeans.js";

const FIGURES = {
  axis: axisFigure,
  cloud: cloudFigure,
  groups: groupsFigure,
  kmeans: kmeansFigure,
};

function startAll() {
  for (const root of document.querySelectorAll(".fc-drag")) {
    const source = root.querySelector("script"); // an untrusted notebook has lost it
    if (!source || root.state) continue;
    const data = JSON.parse(source.textContent);
    FIGURES[data.kind](root, data);
  }
}

startAll();
document.addEventListener("DOMContentLoaded", startAll);
