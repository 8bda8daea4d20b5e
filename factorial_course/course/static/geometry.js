// Points are arrays of numbers. Every variance divides by n, as in the library.

export const sum = (values) => values.reduce((total, x) => total + x, 0);
export const dot = (a, b) => sum(a.map((x, j) => x * b[j]));
export const plus = (a, b, times = 1) => a.map((x, j) => x + times * b[j]);
export const minus = (a, b) => plus(a, b, -1);
export const scaled = (a, times) => a.map((x) => x * times);
export const between = (a, b, part) => plus(scaled(a, 1 - part), b, part);
export const distance = (a, b) => Math.hypot(...minus(a, b));
export const unit = (a) => scaled(a, 1 / Math.hypot(...a));
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
export const range = (count) => [...Array(count).keys()];
export const mean = (values) => sum(values) / values.length;
export const centreOf = (points) => points[0].map((_, j) => mean(points.map((point) => point[j])));
export const direction = (degrees) => [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
export const degreesOf = ([x, y]) => (Math.atan2(y, x) * 180) / Math.PI;
export const ofLine = (degrees) => ((degrees % 180) + 180) % 180;
export const variance = (matrix, v) => Math.max(dot(v, matrix.map((row) => dot(row, v))), 0);
export const trace = (matrix) => sum(matrix.map((row, j) => row[j]));

export function covariance(points) {
  const centre = centreOf(points);
  const rows = points.map((point) => minus(point, centre));
  return centre.map((_, j) => centre.map((_, k) => mean(rows.map((row) => row[j] * row[k]))));
}

export function nearest(points, to) {
  const distances = points.map((point) => distance(point, to));
  return distances.indexOf(Math.min(...distances));
}

// The part of a convex polygon that is nearer to a than to b.
export function nearerTo(polygon, a, b) {
  const beyond = (point) => dot(minus(point, between(a, b, 0.5)), minus(b, a));
  return polygon.flatMap((from, k) => {
    const to = polygon[(k + 1) % polygon.length];
    const [s, t] = [beyond(from), beyond(to)];
    return [...(s <= 0 ? [from] : []), ...(s * t < 0 ? [between(from, to, s / (s - t))] : [])];
  });
}
