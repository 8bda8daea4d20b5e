// Turn an axis, or move a point: the variance on the axis, and the axis that keeps most.

import {
  centreOf,
  covariance,
  degreesOf,
  direction,
  distance,
  dot,
  minus,
  nearest,
  plus,
  range,
  trace,
  variance,
} from "./geometry.js";
import { lines, marks, nameAt } from "./shapes.js";
import { BLUE, GREY, PANEL, percent, RED, SIDE, Stage } from "./stage.js";
import { Line, wholeDegrees } from "./line.js";

export function axisFigure(root, data) {
  const stage = new Stage(root, data, {
    task: "Drag the axis until the projected points spread most. Then drag a point.",
    keys:
      "Tab to the axis or a point, then arrows (faster with Shift). Enter takes the next point.",
  });
  let points = [...data.points];
  let [chosen, hovered, best] = [0, -1, 0];
  let locked = false; // once sent to the best axis, the line follows it
  const line = new Line(stage, "Angle of the axis", RED, () => (locked = false));
  const nudge = (arrow, far) => (points[chosen] = stage.nudged(points[chosen], arrow, far));
  const ring = stage.handle({ class: "fc-handle fc-ring" }, nudge, marks("halo", [[0, 0]], 11));
  ring.addEventListener("keydown", ({ key, shiftKey }) => {
    const next = (chosen + points.length + (shiftKey ? -1 : 1)) % points.length;
    if (key === "Enter") stage.act(() => (chosen = next));
  });
  const strip = stage.panel("The projected points", 34);
  const chart = stage.panel("Variance on the axis, at each angle", 120);

  function pointAt(at, reach) {
    const pixels = points.map(stage.toPixel);
    const i = nearest(pixels, at);
    return distance(pixels[i], at) <= reach && distance(line.end, at) > reach + 4 ? i : -1;
  }

  function grab(at, reach) {
    hovered = pointAt(at, reach);
    if (hovered < 0) return line.grab(at);
    chosen = hovered;
    ring.focus({ preventScroll: true, focusVisible: false });
    const offset = minus(stage.toPixel(points[chosen]), at);
    return (to) => (points[chosen] = stage.toData(plus(to, offset)));
  }

  stage.onDrag(grab, (at, reach) => {
    const before = hovered;
    hovered = pointAt(at, reach);
    if (hovered !== before) stage.draw();
  });
  stage.button("Go to the best axis", () => line.glide(best, () => (locked = true)));
  stage.button("Reset", () => {
    [points, line.angle, locked, stage.touched] = [[...data.points], data.angle, false, false];
  });

  stage.start(() => {
    const S = covariance(points);
    best = degreesOf([S[0][0] - S[1][1], 2 * S[0][1]]) / 2;
    if (locked) line.follow(best);
    line.place(centreOf(points));
    const on = (angle) => variance(S, direction(angle));
    const [kept, lost, total] = [on(line.angle), on(line.angle + 90), trace(S) || 1];
    const pixels = points.map(stage.toPixel);
    const feet = pixels.map(line.foot);
    const named = data.named ? range(points.length) : [hovered].filter((i) => i >= 0);
    stage.paint(
      lines("drop", pixels.map((at, i) => [at, feet[i]])),
      ...(stage.touched ? [line.across("best", best)] : []),
      line.across("axis", line.angle, RED),
      marks("dot", feet, 0.7 * stage.radius, { tone: RED }),
      marks("dot", pixels, stage.radius, { tone: BLUE }),
      marks("halo", pixels.filter((_, i) => i === hovered), 11, { tone: BLUE }),
      marks("centre", [line.pivot], 3.5),
      ...named.map((i) => nameAt(data.rows[i], pixels[i], SIDE, { class: "fc-name" })),
    );
    ring.place(pixels[chosen]);
    ring.setAttribute("aria-label", `Point ${data.rows[chosen]}`);

    const scores = feet.map((at) => dot(minus(at, line.pivot), direction(-line.angle)));
    const reach = Math.max(SIDE / 2, ...pixels.map((at) => distance(at, line.pivot)));
    const places = scores.map((score) => [PANEL / 2 + ((PANEL / 2 - 6) * score) / reach, 17]);
    strip(
      lines("axis", [[[0, 17], [PANEL, 17]]], RED),
      marks("dot", places, 0.85 * stage.radius, { tone: RED }),
    );
    chart(...line.chart(on, best, 120));
    stage.meter({
      headline: percent(kept / total),
      caption: "of the inertia kept",
      parts: [["Kept: variance on the axis", kept, RED], [
        "Lost: mean squared distance",
        lost,
        GREY,
      ]],
      best: on(best) / total,
    });
    const [a, b, c] = [kept, lost, kept + lost].map(stage.number);
    const verdict = line.isNear(best) || on(best) - kept < 1e-9 * total
      ? "You are on the best axis: the first principal axis."
      : `The best axis (dashed), at ${wholeDegrees(best)}°, keeps ${percent(on(best) / total)}.`;
    stage.report(
      `At ${line.degrees}°: kept ${a} + lost ${b} = inertia ${c}. ${stage.touched ? verdict : ""}`,
      { points, angle: line.angle, kept, lost, best, most: on(best) },
    );
  });
}
