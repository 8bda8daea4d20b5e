// Turn a cloud in three dimensions: the share of its inertia that the plane of the screen shows.

import {
  between,
  centreOf,
  clamp,
  covariance,
  direction,
  distance,
  dot,
  minus,
  plus,
  range,
  scaled,
  trace,
  unit,
  variance,
} from "./geometry.js";
import { fill, lines, marks, nameAt, words } from "./shapes.js";
import { BLUE, GREY, membersOf, PANEL, percent, RED, SIDE, Stage } from "./stage.js";

const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];

// A view is three perpendicular unit vectors: to the right, upwards, and towards the reader.
function viewOf(right, up) {
  const u = unit(right);
  const v = unit(plus(up, u, -dot(up, u)));
  return [u, v, cross(u, v)];
}

// The near side of the cloud goes x degrees to the right and y degrees up.
function turned([u, v, w], [x, y]) {
  const [[cx, sx], [cy, sy]] = [direction(x), direction(y)];
  const towards = plus(scaled(w, cx), u, -sx);
  return viewOf(plus(scaled(u, cx), w, sx), plus(scaled(v, cy), towards, sy));
}

export function cloudFigure(root, data) {
  const stage = new Stage(root, data, {
    task: "Drag to turn the cloud, until it looks as spread out as it can.",
    keys: "Tab to the cloud, then arrows (faster with Shift).",
  });
  const [S, centre] = [covariance(data.points), centreOf(data.points)];
  const reach = Math.max(...data.points.map((point) => distance(point, centre)));
  const points = data.points.map((point) => scaled(minus(point, centre), 1 / reach));
  const share = ([u, v]) => (variance(S, u) + variance(S, v)) / trace(S);
  const [globe, middle] = [SIDE / 2 - 10, [SIDE / 2, SIDE / 2]];
  const units = range(3).map((j) => range(3).map((k) => Number(j === k)));
  const circles = units.map((a, j) =>
    range(73).map((k) =>
      plus(scaled(a, direction(5 * k)[0]), units[(j + 1) % 3], direction(5 * k)[1])
    )
  );
  const styles = data.groups.length ? data.groups : [{ tone: BLUE }];
  let view = viewOf(...data.view);

  const turn = (arrow, far) => (view = turned(view, scaled(arrow, far ? 15 : 3)));
  const ball = stage.handle({ "aria-label": "The cloud" }, turn, marks("rim", [middle], globe + 4));
  const above = stage.panel("From above: the grey lines are lost", 190);
  stage.onDrag((from) => {
    ball.focus({ preventScroll: true, focusVisible: false });
    return (to) => {
      view = turned(view, [0.45 * (to[0] - from[0]), 0.45 * (from[1] - to[1])]);
      from = to;
    };
  });

  function glide(plane) {
    const from = view;
    const to = plane.map((axis, j) => scaled(axis, dot(axis, from[j]) < 0 ? -1 : 1));
    stage.animate(
      (t) => (view = viewOf(...to.map((axis, j) => between(from[j], axis, t)))),
      null,
      1100,
    );
  }

  stage.button("Best plane", () => glide(data.axes.slice(0, 2)));
  stage.button("Worst plane", () => glide([data.axes[2], data.axes[1]]));
  stage.button("Reset", () => ([view, stage.touched] = [viewOf(...data.view), false]));

  // Nearer points are larger and stronger, and are drawn last.
  function layers(seen) {
    const depths = seen.map(([, , z]) => clamp(Math.floor(4.5 * (z + 1)), 0, 8));
    return range(9).flatMap((depth) =>
      styles.map((style, g) => {
        const own = seen.filter((_, i) => depths[i] === depth && data.codes[i] === g);
        const layer = marks("dot", own.map(onScreen), stage.radius * (0.68 + 0.09 * depth), style);
        return fill(layer, { opacity: Math.min(0.45 + 0.1 * depth, 1) }, []);
      })
    );
  }

  const look = (point) => view.map((axis) => dot(point, axis));
  const onScreen = ([x, y]) => plus(middle, [x, -y], globe);

  stage.start(() => {
    const seen = points.map(look);
    const arcs = circles.flatMap((circle) =>
      circle.slice(1).map((to, k) => [circle[k], to].map(look))
    );
    const half = (side) =>
      arcs.filter(([from]) => side * from[2] >= 0).map((arc) => arc.map(onScreen));
    const tips = units.map((axis) => onScreen(look(axis)));
    stage.paint(
      marks("ground", [middle], globe),
      lines("grid", half(-1)),
      lines("tally", tips.map((tip) => [middle, tip])),
      ...layers(seen),
      lines("drop", half(1)),
      marks("centre", tips, 3),
      ...tips.map((tip, j) => nameAt(data.columns[j], tip, SIDE, { class: "fc-name" })),
      ...(data.named ? seen : []).map((at, i) =>
        nameAt(data.rows[i], onScreen(at), SIDE, { class: "fc-tick" })
      ),
    );
    const fromAbove = seen.map(([x, , z]) => [PANEL / 2 + 90 * x, 95 + 90 * z]);
    above(
      lines("drop", fromAbove.map((at) => [at, [at[0], 95]])),
      lines("axis", [[[0, 95], [PANEL, 95]]], RED),
      ...styles.map((style, g) =>
        marks("dot", membersOf(fromAbove, data.codes, g), 0.7 * stage.radius, style)
      ),
      words("screen", [PANEL, 88], "end", { class: "fc-tick" }),
      words("↑ you", [PANEL, 184], "end", { class: "fc-tick" }),
    );
    const [shown, best] = [share(view), share(data.axes)];
    const lost = variance(S, view[2]);
    stage.meter({
      headline: percent(shown),
      caption: "of the inertia shown",
      parts: [["Shown: inertia on the screen", shown * trace(S), RED], [
        "Lost: variance in depth",
        lost,
        GREY,
      ]],
      best,
    });
    const verdict = best - shown < 0.0005
      ? "No plane shows more: this is the first principal plane."
      : `The best plane shows ${percent(best)}.`;
    stage.report(
      `This plane shows ${percent(shown)} of the inertia. ${stage.touched ? verdict : ""}`,
      { view, shown, lost, best },
    );
  });
}
