/** A pair of coordinates. In a box's data, it is the first consumer's amounts of the two goods. */
export type Point = [number, number];

/** An upright rectangle of pixels, from its top left corner. */
export interface Frame {
  x: number;
  y: number;
  width: number;
  height: number;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

export function between(a: Point, b: Point, share: number): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** The point some length away from another, in the direction of an angle in radians. */
export function moved([x, y]: Point, angle: number, length: number): Point {
  return [x + length * Math.cos(angle), y + length * Math.sin(angle)];
}

/** Points at equal steps along a line, from its start. */
export function evenlySpaced(line: Point[], step: number): Point[] {
  const points = line.slice(0, 1);
  let next = step;
  for (let k = 1; k < line.length; k++) {
    const length = distance(line[k - 1], line[k]);
    for (; next <= length; next += step) points.push(between(line[k - 1], line[k], next / length));
    next -= length;
  }
  return points;
}

/** The segments in which evenly spaced lines y + slant·x = c cross the inside of some rings. */
export function hatching(rings: Point[][], gap: number, slant: number): Point[][] {
  const crossings = new Map<number, Point[]>();
  for (const ring of rings) {
    ring.forEach((start, k) => {
      const end = ring[(k + 1) % ring.length];
      const [from, to] = [start, end].map(([x, y]) => (y + slant * x) / gap);
      for (let line = Math.ceil(Math.min(from, to)); line < Math.max(from, to); line++) {
        if (!crossings.has(line)) crossings.set(line, []);
        crossings.get(line)?.push(between(start, end, (line - from) / (to - from)));
      }
    });
  }
  return [...crossings.values()].flatMap((points) =>
    points.sort((a, b) => a[0] - b[0]).flatMap((end, k) => (k % 2 ? [[points[k - 1], end]] : [])),
  );
}
