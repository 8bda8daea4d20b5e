// Turn a direction: the variances between and within groups along it, and their ratio.

import {
  centreOf,
  covariance,
  direction,
  distance,
  dot,
  minus,
  plus,
  variance,
} from "./geometry.js";
import { fill, lines, marks } from "./shapes.js";
import { decimals, GREY, membersOf, PANEL, percent, Stage } from "./stage.js";
import { Line, wholeDegrees } from "./line.js";

export function groupsFigure(root, data) {
  const stage = new Stage(root, data, {
    task: "Drag the line until the projected groups are far apart and tight.",
    keys: "Tab to the direction, then arrows (faster with Shift).",
  });
  const { points, codes, groups, best, principal } = data;
  const members = groups.map((_, g) => membersOf(points, codes, g));
  const [centre, centres] = [centreOf(points), members.map(centreOf)];
  const B = covariance(codes.map((g) => centres[g]));
  const W = covariance(points.map((point, i) => minus(point, centres[codes[i]])));
  const ratio = (angle) => variance(B, direction(angle)) / variance(W, direction(angle));
  const widest = variance(covariance(points), direction(principal));
  const reach = Math.max(...points.map((point) => distance(point, centre)));

  const line = new Line(stage, "Angle of the direction", "#777777");
  const step = Math.min(22, 110 / groups.length);
  const strips = stage.panel("Projected groups: mean ± 1 std. dev.", step * groups.length + 4);
  const chart = stage.panel("Between / within, at each angle", 100);
  stage.onDrag((at) => line.grab(at));
  stage.button("Best separation", () => line.glide(best));
  stage.button("Most spread", () => line.glide(principal));
  stage.button("Reset", () => ([line.angle, stage.touched] = [data.angle, false]));

  function strip(group, g) {
    const v = direction(line.angle);
    const y = 2 + step * (g + 0.5);
    const x = (point) => PANEL / 2 + ((PANEL / 2 - 6) * dot(minus(point, centre), v)) / reach;
    const deviation = Math.sqrt(variance(covariance(members[g]), v));
    const ends = [-1, 1].map((side) => [x(plus(centres[g], v, side * deviation)), y]);
    return [
      fill(lines("band", [ends], group.tone), { "stroke-width": step - 3 }, []),
      marks("dot", members[g].map((point) => [x(point), y]), Math.min(stage.radius, 3.5), group),
      lines("tally", [[-0.5, 0.5].map((side) => [x(centres[g]), y + side * (step - 2)])]),
    ];
  }

  stage.start(() => {
    line.place(centre);
    const [apart, within] = [B, W].map((matrix) => variance(matrix, direction(line.angle)));
    const pixels = members.map((own) => own.map(stage.toPixel));
    stage.paint(
      ...groups.map(({ tone }, g) =>
        lines("spoke", pixels[g].map((at) => [at, line.foot(at)]), tone)
      ),
      ...(stage.touched ? [line.across("best", best)] : []),
      line.across("axis", line.angle, line.tone),
      ...groups.flatMap((group, g) => [
        marks("dot", pixels[g].map(line.foot), 0.65 * stage.radius, group),
        marks("dot", pixels[g], stage.radius, group),
      ]),
      ...groups.map((group, g) => marks("mean", [stage.toPixel(centres[g])], 6.5, group)),
    );
    strips(...groups.flatMap(strip));
    chart(...line.chart(ratio, best, 100));
    stage.meter({
      headline: decimals(apart / within, 2),
      caption: "= between / within",
      parts: [["Variance between groups", apart, "currentcolor"], [
        "Variance within groups",
        within,
        GREY,
      ]],
      whole: widest,
    });
    const aim = `The best direction (dashed), at ${wholeDegrees(best)}°, has the ratio ${
      decimals(ratio(best), 2)
    }.`;
    const spread = line.isNear(principal)
      ? "This is the first principal axis: the points spread most. "
      : "";
    const verdict = line.isNear(best)
      ? "You are on the best direction: the first discriminant axis."
      : spread + aim;
    stage.report(
      `At ${line.degrees}°: ${
        percent(apart / (apart + within))
      } of the variance is between groups. ` +
        (stage.touched ? verdict : ""),
      { angle: line.angle, between: apart, within, most: ratio(best) },
    );
  });
}
