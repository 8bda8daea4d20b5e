// Place the centres, then step through k-means: assign the points, move the centres.

import {
  between,
  centreOf,
  covariance,
  distance,
  mean,
  minus,
  nearerTo,
  nearest,
  plus,
  range,
  trace,
} from "./geometry.js";
import { lines, marks, words } from "./shapes.js";
import { GREY, knob, membersOf, PANEL, RED, SIDE, Stage } from "./stage.js";

export function kmeansFigure(root, data) {
  const stage = new Stage(root, data, {
    task: "Drag the numbered centres where you like. Then take one step at a time.",
    keys: "Tab to a centre, then arrows (faster with Shift).",
  });
  const { points, clusters } = data;
  const [pixels, total] = [points.map(stage.toPixel), trace(covariance(points))];
  const square = [[0, 0], [SIDE, 0], [SIDE, SIDE], [0, SIDE]];
  let centres, codes, trails, history, next, news;

  const cost = (i) => distance(points[i], centres[codes[i]]) ** 2;
  const within = () => mean(points.map((_, i) => cost(i)));
  const size = (g) => membersOf(codes, codes, g).length;

  function restart(start) {
    [centres, codes, history, next] = [start, null, [], "assign"];
    trails = start.map((centre) => [centre]);
    news = "No point has a cluster yet.";
  }

  function assign() {
    const before = codes;
    codes = points.map((point) => nearest(centres, point));
    history.push(within());
    const changed = codes.filter((g, i) => g !== before?.[i]).length;
    next = changed ? "move" : null;
    news = "Each point has joined its nearest centre.";
    if (before) news = `${changed || "No"} point${changed > 1 ? "s" : ""} changed cluster.`;
    const empty = range(centres.length).find((g) => !size(g));
    if (empty >= 0) news += ` Centre ${empty + 1} has none, and will take the farthest point.`;
  }

  function move(then) {
    // As in the library, an empty cluster takes the worst-served point that another can spare.
    for (const empty of range(centres.length).filter((g) => !size(g))) {
      const sizes = range(centres.length).map(size);
      const costs = codes.map((g, i) => (sizes[g] > 1 ? cost(i) : -1));
      codes[costs.indexOf(Math.max(...costs))] = empty;
    }
    const [from, to] = [centres, centres.map((_, g) => centreOf(membersOf(points, codes, g)))];
    [next, news] = ["assign", "Each centre has moved to the mean of its points."];
    const slide = (t) => {
      centres = from.map((centre, g) => between(centre, to[g], t));
      if (t < 1) return;
      history.push(within());
      to.forEach((centre, g) => trails[g].push(centre));
    };
    stage.animate(slide, then, then ? 400 : 700);
  }

  function run() {
    if (next === "assign") assign();
    if (next) move(run);
  }

  function put(g, centre) {
    restart(centres.with(g, centre));
    assign();
  }

  const handles = clusters.map(({ tone }, g) => {
    const nudge = (arrow, far) => put(g, stage.nudged(centres[g], arrow, far));
    const number = words(`${g + 1}`, [0, 4.5], "middle", { class: "fc-number" });
    return stage.handle({ "aria-label": `Centre ${g + 1}` }, nudge, ...knob(11, tone), number);
  });
  stage.onDrag((at, reach) => {
    const places = centres.map(stage.toPixel);
    const g = nearest(places, at);
    if (distance(places[g], at) > reach + 12) return null;
    handles[g].focus({ preventScroll: true, focusVisible: false });
    return (to) => put(g, stage.toData(plus(to, minus(places[g], at))));
  });
  const step = stage.button("", () => ({ assign, move })[next]?.());
  step.className = "fc-step";
  const finish = stage.button("Run to the end", run);
  stage.button("Random", () => {
    const pool = [...new Map(points.map((point) => [`${point}`, point])).values()];
    restart(clusters.map(() => pool.splice(Math.floor(Math.random() * pool.length), 1)[0]));
  });
  stage.button("Reset", () => restart(data.centres));
  const chart = stage.panel("Within inertia, after each step", 150);

  function paintHistory() {
    const y = (value) => 130 - (120 * value) / Math.max(data.least, history[0] ?? total);
    const places = history.map((
      value,
      k,
    ) => [8 + (k * (PANEL - 16)) / Math.max(history.length - 1, 8), y(value)]);
    const level = (value) => [[[0, y(value)], [PANEL, y(value)]]];
    const radius = history.length > 25 ? 2.5 : 4.5;
    chart(
      lines("drop", level(0)),
      lines("best", level(data.least)),
      lines("curve", [places], RED),
      marks("centre", places.filter((_, k) => k % 2 === 0), radius),
      marks("dot", places.filter((_, k) => k % 2 === 1), radius, { tone: RED }),
      words("○ assign   ● move", [0, 146], "start", { class: "fc-tick" }),
      words(`dashed: best known, ${stage.number(data.least)}`, [PANEL, 146], "end", {
        class: "fc-tick",
      }),
    );
  }

  restart(data.centres);
  stage.start(() => {
    const places = centres.map(stage.toPixel);
    const region = (own) =>
      places.reduce((polygon, other) => nearerTo(polygon, own, other), square);
    const members = clusters.map((_, g) => membersOf(pixels, codes ?? [], g));
    stage.paint(
      ...clusters.map(({ tone }, g) => lines("area", [region(places[g])], tone)),
      lines("grid", places.map(region)),
      ...clusters.map(({ tone }, g) =>
        lines("spoke", members[g].map((at) => [at, places[g]]), tone)
      ),
      marks("dot", codes ? [] : pixels, stage.radius, { tone: GREY }),
      ...clusters.map((style, g) => marks("dot", members[g], stage.radius, style)),
      lines("tally", trails.map((trail, g) => [...trail.map(stage.toPixel), places[g]])),
      marks("centre", trails.flat().map(stage.toPixel), 2.5),
    );
    handles.forEach((handle, g) => handle.place(places[g]));
    paintHistory();
    step.textContent = { assign: "Assign the points", move: "Move the centres" }[next] ??
      "Finished";
    step.ariaDisabled = finish.ariaDisabled = !next;
    const now = codes && within();
    stage.meter({
      headline: codes ? stage.number(now) : "–",
      caption: "within inertia",
      parts: [["Mean squared distance", now, RED]],
      whole: Math.max(total, history[0] ?? 0),
      best: data.least / Math.max(total, history[0] ?? 0),
    });
    const least = stage.number(data.least);
    const better = least === stage.number(now ?? 0) ? "does slightly better" : `reaches ${least}`;
    const verdict = now > data.least + 1e-9 * total
      ? `k-means has stopped at a local minimum: another start ${better}.`
      : "k-means has stopped, and none of 50 random starts did better.";
    const value = codes ? `Within inertia: ${stage.number(history.at(-1))}.` : "";
    stage.report(`${news} ${value} ${next ? "" : verdict}`, { centres, codes, history, next });
  });
}
