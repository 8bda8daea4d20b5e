// A line through the centre of the cloud, which the reader turns. Two of the figures have one.

import { degreesOf, direction, dot, minus, ofLine, plus, range } from "./geometry.js";
import { fill, lines, marks, words } from "./shapes.js";
import { knob, PANEL, SIDE } from "./stage.js";

export class Line {
  constructor(stage, name, tone, onTurn) {
    Object.assign(this, { stage, tone, onTurn, angle: stage.data.angle });
    const slider = { role: "slider", "aria-label": name, "aria-valuemin": 0, "aria-valuemax": 180 };
    const turn = ([x, y], far) => this.#turn(Math.round(this.angle) + (x + y) * (far ? 10 : 1));
    this.grip = lines("glyph", [-1, 1].map((y) => [[-3.5, 2 * y], [0, 7 * y], [3.5, 2 * y]]));
    this.handle = stage.handle(slider, turn, ...knob(10, tone), this.grip);
  }

  #turn(angle) {
    this.angle = angle;
    this.onTurn?.();
  }

  // The end that is nearer to `angle` goes there, so that the line never flips.
  #towards = (angle) => this.angle + ofLine(angle - this.angle + 90) - 90;

  follow(angle) {
    this.angle = this.#towards(angle);
  }

  glide(angle, then) {
    const [from, to] = [this.angle, this.#towards(angle)];
    this.stage.animate((t) => (this.angle = from + t * (to - from)), then);
  }

  grab(at) {
    this.handle.focus({ preventScroll: true, focusVisible: false });
    const move = ([x, y]) =>
      this.#turn(this.#towards(degreesOf([x - this.pivot[0], this.pivot[1] - y])));
    move(at);
    return move;
  }

  #along = (angle, length) => plus(this.pivot, direction(-angle), length);
  across = (kind, angle, tone) =>
    lines(kind, [[-500, 500].map((d) => this.#along(angle, d))], tone);
  foot = (at) => this.#along(this.angle, dot(minus(at, this.pivot), direction(-this.angle)));

  // Put the line through `centre`, with its knob inside the square.
  place(centre) {
    this.pivot = this.stage.toPixel(centre);
    const room = direction(-this.angle).map((d, j) => {
      const edge = d > 0 ? SIDE - 17 - this.pivot[j] : this.pivot[j] - 17;
      return Math.max(edge, 0) / (Math.abs(d) + 1e-9);
    });
    this.end = this.#along(this.angle, Math.min(SIDE / 2 - 17, ...room));
    this.handle.place(this.end);
    this.grip.setAttribute("transform", `rotate(${-this.angle})`);
    this.degrees = wholeDegrees(this.angle);
    fill(this.handle, { "aria-valuenow": this.degrees, "aria-valuetext": `${this.degrees}°` }, []);
  }

  // A chart of `value` at every angle, which peaks at `best`, with the line's place on it.
  chart(value, best, height) {
    const [floor, peak] = [height - 20, value(best) || 1];
    const at = (
      angle,
    ) => [14 + (angle / 180) * (PANEL - 34), floor - ((floor - 8) * value(angle)) / peak];
    const stem = (angle) => [[at(ofLine(angle))[0], floor], at(ofLine(angle))];
    const curve = [...range(181), ofLine(best)].sort((a, b) => a - b).map(at);
    const ticks = [0, 45, 90, 135, 180];
    const known = [
      lines("area", [[stem(0)[0], ...curve, [at(180)[0], floor]]], this.tone),
      lines("curve", [curve], this.tone),
      lines("best", [stem(best)]),
    ];
    return [
      lines("drop", [[[at(0)[0], floor], [at(180)[0], floor]]]),
      ...ticks.map((a) => words(`${a}°`, [at(a)[0], height - 4], "middle", { class: "fc-tick" })),
      ...(this.stage.touched ? known : []),
      lines("curve", [stem(this.angle)], this.tone),
      marks("dot", [stem(this.angle)[1]], 5, { tone: this.tone }),
    ];
  }

  isNear = (angle) => Math.abs(this.#towards(angle) - this.angle) < 1;
}

export const wholeDegrees = (angle) => Math.round(ofLine(angle)) % 180;
