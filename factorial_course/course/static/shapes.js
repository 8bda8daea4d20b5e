// Elements to draw, in pixels. A whole set of points is one path, so that a frame is cheap.

import { direction, plus, range } from "./geometry.js";

const SVG = "http://www.w3.org/2000/svg";
const CORNERS = { s: [4, 45], "^": [3, -90], D: [4, 0], v: [3, 90], P: [5, -90], X: [6, 0] };

// Children that are strings become text, never markup.
export function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);
export const tinted = (tone) => (tone ? { style: `--colour: ${tone}` } : {});
export const pixel = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;
const through = (points) => (points.length ? `M${points.map(pixel).join("L")}` : "");

export const lines = (kind, paths, tone) =>
  svg("path", { class: `fc-${kind}`, d: paths.map(through).join(""), ...tinted(tone) });

export function marks(kind, points, radius, { tone, marker } = {}) {
  const [sides, turn] = CORNERS[marker] ?? [];
  const outline = (at, r) => {
    if (!sides) return `M${pixel(at)}m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
    const corner = (k) => plus(at, direction(turn + (360 * k) / sides), r * (1 + 2.8 / sides ** 1.7));
    return `${through(range(sides).map(corner))}Z`;
  };
  const d = points.map((at) => outline(at, radius)).join("");
  return svg("path", { class: `fc-${kind}`, d, ...tinted(tone) });
}

export const words = (text, [x, y], anchor = "middle", more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, ...more }, text);

// A name beside a point, on the side that has room for it.
export function nameAt(text, [x, y], width, more) {
  const right = x + 9 + 7 * text.length < width;
  return words(text, [x + (right ? 9 : -9), Math.max(y - 7, 12)], right ? "start" : "end", more);
}
