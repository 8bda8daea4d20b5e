// Elements to draw, in pixels. A whole set of points is one path, so that a frame is cheap.

import { direction, minus, range, scaled } from "./geometry.js";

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
export const pixel = ([x, y]) => `${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10}`;
const through = (points) => (points.length ? `M${points.map(pixel).join("L")}` : "");

export const lines = (kind, paths, tone) =>
  svg("path", { class: `fc-${kind}`, d: paths.map(through).join(""), ...tinted(tone) });

// The path of a marker around the current point, which is the same for every point.
function outline(marker, r) {
  const [sides, turn] = CORNERS[marker] ?? [];
  if (!sides) return `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const size = r * (1 + 2.8 / sides ** 1.7); // about the area of the circle
  const corners = range(sides).map((k) => scaled(direction(turn + (360 * k) / sides), size));
  const steps = corners.map((corner, k) => minus(corner, corners[k - 1] ?? [0, 0]));
  return `m${steps.map(pixel).join("l")}z`;
}

export function marks(kind, points, radius, { tone, marker } = {}) {
  const shape = outline(marker, Math.round(10 * radius) / 10);
  const d = points.map((at) => `M${pixel(at)}${shape}`).join("");
  return svg("path", { class: `fc-${kind}`, d, ...tinted(tone) });
}

export const words = (text, [x, y], anchor = "middle", more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, ...more }, text);

// A name beside a point, on the side that has room for it.
export function nameAt(text, [x, y], width, more) {
  const right = x + 9 + 7 * text.length < width;
  return words(text, [x + (right ? 9 : -9), Math.max(y - 7, 12)], right ? "start" : "end", more);
}
