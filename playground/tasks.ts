import { type Economy, smallestEpsilon, testAllocation, testCore } from "edgeworth";
import { type BoxOptions, edgeworthBoxData, type Point } from "edgeworth/plot";
import type { documentOf } from "./state.js";

/** A search for a blocking coalition has no end at an equilibrium, short of its proof. */
const COALITION_TIME_MS = 300;
const NO_LAYERS = {
  endowment: false,
  indifferenceCurves: false,
  lens: false,
  contractCurve: false,
  core: false,
  budgetLine: false,
  equilibria: false,
};

/** The computations that a worker does for the page. Each takes and returns plain data. */
export const TASKS = {
  layers: (economy: Economy, options: BoxOptions) =>
    edgeworthBoxData(economy, { ...NO_LAYERS, ...options }),

  verdict(economy: Economy, { allocation, epsilon }: { allocation: Point[]; epsilon: number }) {
    const { lower, upper, prices } = smallestEpsilon(economy, allocation);
    const { verdict } = testAllocation(economy, allocation, { epsilon });
    return { verdict, lower, upper, prices };
  },

  coalition: (economy: Economy, { allocation }: { allocation: Point[] }) =>
    testCore(economy, allocation, { replicas: Infinity, timeLimitMs: COALITION_TIME_MS }),
};

export type Task = keyof typeof TASKS;

export interface Request<T extends Task = Task> {
  task: T;
  document: ReturnType<typeof documentOf>;
  options: Parameters<(typeof TASKS)[T]>[1];
}

/** What the library refused, and where in the document. */
export interface Fault {
  path: string;
  problem: string;
}

export type Answer<T extends Task = Task> = {
  result?: ReturnType<(typeof TASKS)[T]>;
  fault?: Fault;
};
