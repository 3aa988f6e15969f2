import { InputError } from "../input/error.js";
import { isList, readFunction, readNumber, readObject, readVector } from "../input/read.js";
import { showPoint } from "../input/text.js";
import { absoluteDot, dot, norm, plus, scaled, toArray, type Vector } from "../numeric/vector.js";
import { isTimed, type TimeLeft } from "./clock.js";
import { type Ball, ORACLE_SLACK, rounding } from "./precision.js";

export type { Ball };

/** The statement that a set lies in the half-space normal·x ≤ offset. */
export interface Cut {
  /** Of any length. */
  normal: Vector;
  offset: number;
  /** Makes it a parallel cut: the set also lies in normal·x ≥ lower. */
  lower?: number | undefined;
}

/** A closed convex set inside a ball. Whatever of it lies outside that ball is left out. */
export interface ConvexSet extends Ball {
  /**
   * Nothing for a point of the set. For any other, a cut that holds the set and has the point on
   * its boundary (a central cut) or beyond it (a deep cut, which saves steps).
   */
  separate(point: number[]): Cut | undefined;
}

/** A set that the inside can trust: it ends at its ball, and its oracle's answers are checked. */
export interface TrustedSet extends Ball {
  separate(point: number[], timeLeft?: TimeLeft): Cut | undefined;
}

/** Thrown by a `separate` that cannot answer. The solvers turn it into their status. */
export class Unresolved extends InputError {
  readonly status: "too-thin" | "iteration-limit" | "time-limit" | "breakdown";

  constructor(status: Unresolved["status"], problem: string) {
    super("unsupported", "point", problem);
    this.status = status;
  }
}

export function readBall(ball: Ball, path: string): Ball {
  const prefix = path && `${path}.`;
  return {
    center: readVector(ball.center, `${prefix}center`),
    radius: readNumber(ball.radius, `${prefix}radius`, "non-negative"),
  };
}

export function readCut(cut: Cut, path: string, dimension: number): Cut {
  readObject(cut, path);
  const normal = readVector(cut.normal, `${path}.normal`, "finite", dimension);
  const offset = readNumber(cut.offset, `${path}.offset`);
  if (cut.lower === undefined) return { normal, offset };
  return { normal, offset, lower: readNumber(cut.lower, `${path}.lower`) };
}

/** Reads what a user's function answered, and adds the question to any complaint about it. */
export function readAnswer<T>(question: Vector, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problem = `${error.problem} The oracle was asked about ${showPoint(question)}.`;
    throw new InputError("bad-oracle", error.path, problem);
  }
}

export function readSet(set: ConvexSet, path: string): TrustedSet {
  const ball = readBall(readObject(set, path), path);
  readFunction(set.separate, `${path}.separate`);
  const place = `${path}.separate(point)`;

  function separate(point: number[], timeLeft?: TimeLeft): Cut | undefined {
    const outside = ballCut(ball, point);
    if (outside) return outside;
    // The oracle gets a copy, which it may keep or change.
    const answer = isTimed(set.separate)
      ? (set as TrustedSet).separate(toArray(point), timeLeft)
      : set.separate(toArray(point));
    if (answer === undefined || answer === null) return undefined;
    return readAnswer(point, () => {
      if (typeof answer !== "object" || isList(answer)) {
        const problem =
          "is not a cut. Give { normal, offset }, or undefined for a point of the set.";
        throw new InputError("bad-oracle", place, problem);
      }
      return facing(readCut(answer, place, point.length), point);
    });
  }

  /** The cut, turned so that the point is beyond its `offset` side. */
  function facing(cut: Cut, point: Vector): Cut {
    const { normal, offset, lower = -Infinity } = cut;
    const level = dot(normal, point);
    const excess = Math.max(level - offset, lower - level);
    if (excess <= 0 && !(norm(normal) > 0 && -excess <= slackAt(normal, point))) {
      const problem = `does not cut: normal·point is ${level} and the offset is ${offset}. Give a non-zero normal with normal·point ≥ offset, and normal·x ≤ offset throughout the set.`;
      throw new InputError("bad-oracle", place, problem);
    }
    if (level - offset === excess) return cut;
    return { normal: scaled(normal, -1), offset: -lower, lower: -offset };
  }

  /** An oracle may work with numbers as large as its ball, but only their rounding is excused. */
  function slackAt(normal: Vector, point: Vector): number {
    const { radius } = ball;
    const length = ORACLE_SLACK * Math.min(1, radius) + 4 * rounding(point.length) * radius;
    return ORACLE_SLACK * absoluteDot(normal, point) + norm(normal) * length;
  }

  return { ...ball, separate };
}

/** The tangent cut for a point that is outside the ball by more than rounding. */
export function ballCut({ center, radius }: Ball, point: Vector): Cut | undefined {
  const away = plus(point, center, -1);
  const distance = norm(away);
  if (distance <= radius * (1 + rounding(point.length))) return undefined;
  const normal = scaled(away, 1 / distance);
  return { normal, offset: dot(normal, center) + radius };
}
