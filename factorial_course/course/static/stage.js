// What the four figures share: the square to drag in, the meter, the buttons and the animations.

import { clamp, minus, plus, sum } from "./geometry.js";
import { html, lines, marks, pixel, svg, tinted, words } from "./shapes.js";

export const SIDE = 350; // of the square, in the units of its viewBox
export const PANEL = 300; // the width of a small chart
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
export const [BLUE, RED, GREEN, GREY] = ["#0072B2", "#D55E00", "#009E73", "#8A8A8A"];

export const decimals = (x, digits) =>
  x.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
export const percent = (share) => `${decimals(100 * share, 1)}\u00a0%`;

export class Stage {
  touched = false; // the best answer is hidden until the reader has made a guess
  draw = null;
  #running = null;

  constructor(root, data, { task, keys }) {
    Object.assign(this, { root, data });
    const { length } = data.points;
    this.radius = length <= 30 ? 5.5 : length <= 300 ? 3.8 : 2.4;
    this.scene = svg("g", { "aria-hidden": true });
    const x = data.ticks ? 48 : 24;
    this.square = svg("svg", { x, y: 2, width: SIDE, height: SIDE }, this.scene);
    this.corner = [x, 2];
    const viewBox = `0 0 400 ${data.ticks ? 392 : 354}`;
    this.picture = svg("svg", {
      class: "fc-stage",
      viewBox,
      role: "group",
      "aria-label": data.alt,
    });
    this.picture.append(...(data.ticks ? this.#grid() : []), this.square);
    this.gauge = html("div", { class: "fc-meter" });
    this.side = html("div", { class: "fc-side" }, this.gauge);
    this.buttons = html("div", { class: "fc-buttons" });
    this.status = html("p", { role: "status" });
    const main = html("div", { class: "fc-main" }, this.picture, this.#legend(), this.buttons);
    this.live = html(
      "div",
      { class: "fc-live", "data-lm-suppress-shortcuts": true }, // JupyterLab would take the arrows
      html("p", { class: "fc-task" }, task),
      html("div", { class: "fc-row" }, main, this.side),
      this.status,
      html("p", { class: "fc-keys" }, `Keyboard: ${keys}`),
    );
  }

  start(draw) {
    this.draw = draw;
    draw();
    this.root.querySelector(".fc-live")?.remove(); // a copy of the page keeps a dead one
    this.root.prepend(this.live);
  }

  toPixel = ([x, y]) => {
    const { centre, half } = this.data;
    return [x - centre[0], centre[1] - y].map((d) => (SIDE / 2) * (1 + d / half));
  };

  // A point that is dragged out of the square stops at its edge.
  toData = (at) => {
    const [x, y] = at.map((d) => (2 * clamp(d, 8, SIDE - 8)) / SIDE - 1);
    return plus(this.data.centre, [x, -y], this.data.half);
  };

  nudged = (point, [x, y], far) => this.toData(plus(this.toPixel(point), [x, -y], far ? 25 : 5));
  // About four digits of the total inertia, and the same decimals for all its parts.
  number = (x) => {
    const digits = this.data.decimals;
    return Math.abs(digits) > 6 ? x.toExponential(2) : decimals(x, Math.max(digits, 0));
  };

  paint = (...shapes) => this.scene.replaceChildren(...shapes);

  #grid() {
    const [left, top] = this.corner;
    const { ticks, columns, centre } = this.data;
    const upright = (at) => ({ transform: `rotate(-90 ${pixel(at)})` });
    const xs = ticks[0].map(([x, text]) => [left + this.toPixel([x, centre[1]])[0], text]);
    const ys = ticks[1].map(([y, text]) => [top + this.toPixel([centre[0], y])[1], text]);
    const long = ys.some(([, text]) => text.length > 3);
    const [tick, title] = [{ class: "fc-tick" }, [12, top + SIDE / 2]];
    return [
      svg("rect", { class: "fc-ground", x: left, y: top, width: SIDE, height: SIDE, rx: 4 }),
      lines("grid", xs.map(([x]) => [[x, top], [x, top + SIDE]])),
      lines("grid", ys.map(([y]) => [[left, y], [left + SIDE, y]])),
      ...xs.map(([x, text]) => words(text, [x, top + SIDE + 16], "middle", tick)),
      ...ys.map(([y, text]) =>
        long
          ? words(text, [left - 7, y], "middle", { ...tick, ...upright([left - 7, y]) })
          : words(text, [left - 5, y + 4], "end", tick)
      ),
      words(columns[0], [left + SIDE / 2, top + SIDE + 34]),
      words(columns[1], title, "middle", upright(title)),
    ];
  }

  #legend() {
    const sample = (group) =>
      svg("svg", { viewBox: "-8 -8 16 16" }, marks("dot", [[0, 0]], 5, group));
    const entries = this.data.groups.map((group) => html("span", {}, sample(group), group.name));
    return html("div", { class: "fc-legend" }, ...entries);
  }

  // A small chart beside the square. Returns the function that paints it.
  panel(title, height) {
    const chart = svg("svg", { viewBox: `0 0 ${PANEL} ${height}`, "aria-hidden": true });
    this.side.append(html("p", { class: "fc-title" }, title), chart);
    return (...shapes) => chart.replaceChildren(...shapes);
  }

  // A headline, and a bar split into `parts` (name, value, colour) with a mark at the `best` share.
  meter({ headline, caption, parts, best, whole = sum(parts.map(([, value]) => value)) }) {
    const bar = html("div", { class: "fc-bar" });
    const list = html("dl", {});
    for (const [name, value, tone] of parts) {
      const style = `--colour: ${tone}; width: ${(100 * (value ?? 0)) / whole}%`;
      bar.append(html("span", { style }));
      const text = value === null ? "–" : this.number(value);
      list.append(html("dt", tinted(tone), name), html("dd", {}, text));
    }
    if (best !== undefined && this.touched) {
      bar.append(html("i", { style: `--at: ${100 * best}%` }, "best"));
    }
    this.gauge.replaceChildren(html("p", {}, html("b", {}, headline), ` ${caption}`), bar, list);
  }

  // `state` holds the numbers in full, for whoever checks them against the library.
  report(text, state) {
    if (this.status.textContent !== text) this.status.textContent = text;
    this.root.state = state;
  }

  // Every action of the reader goes through here. It first ends any animation.
  act(change) {
    this.#running?.(1);
    this.#running = null;
    this.root.ariaBusy = false;
    this.touched = true;
    change();
    this.draw();
  }

  animate(move, then, duration = 700) {
    const instant = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const began = performance.now();
    const frame = () => {
      if (this.#running !== move) return;
      const t = instant ? 1 : (performance.now() - began) / duration;
      if (t >= 1) return this.act(then ?? (() => {}));
      move(t * t * (3 - 2 * t));
      this.draw();
      requestAnimationFrame(frame);
    };
    this.#running = move;
    this.root.ariaBusy = true;
    requestAnimationFrame(frame);
  }

  button(text, action) {
    const button = html("button", { type: "button" }, text);
    button.addEventListener("click", () => this.act(action));
    return this.buttons.appendChild(button);
  }

  // Something that the keyboard can reach. `move` gets the arrow, and whether Shift is down.
  handle(attributes, move, ...shapes) {
    const common = { class: "fc-handle", tabindex: 0, role: "application" };
    const handle = svg("g", { ...common, ...attributes }, ...shapes);
    handle.addEventListener("keydown", (event) => {
      if (!ARROWS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation(); // a theme may turn the page on an arrow
      this.act(() => move(ARROWS[event.key], event.shiftKey));
    });
    handle.place = (at) => handle.setAttribute("transform", `translate(${pixel(at)})`);
    return this.square.appendChild(handle);
  }

  // `grab` gets the place of a press and a reach, and returns what to do with each later place.
  onDrag(grab, hover) {
    const { picture } = this;
    let held = null;
    const place = ({ clientX, clientY }) => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
        picture.getScreenCTM().inverse(),
      );
      return minus([x, y], this.corner);
    };
    picture.addEventListener("pointerdown", (event) => {
      if (event.button || !event.isPrimary) return;
      event.preventDefault();
      picture.setPointerCapture(event.pointerId);
      this.act(() => (held = grab(place(event), event.pointerType === "touch" ? 20 : 10)));
    });
    picture.addEventListener("pointermove", (event) => {
      if (held && event.isPrimary) this.act(() => held(place(event)));
      else hover?.(place(event), 10);
    });
    picture.addEventListener("pointerleave", (event) => hover?.(place(event), -1));
    picture.addEventListener("lostpointercapture", () => (held = null));
  }
}

export const membersOf = (points, codes, code) => points.filter((_, i) => codes[i] === code);
export const knob = (radius, tone) => [
  marks("halo", [[0, 0]], radius + 6, { tone }),
  marks("knob", [[0, 0]], radius, { tone }),
];
