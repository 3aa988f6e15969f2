import type { Point } from "edgeworth/plot";

/** What can be switched on and off, in the words of the page. */
export const LAYERS = {
  allocation: "Allocation",
  indifferenceCurves: "Indifference curves",
  lens: "Gains from trade",
  contractCurve: "Contract curve",
  core: "Core",
  equilibria: "Equilibria",
  budgetLine: "Budget line",
  offerCurves: "Offer curves",
  walrasianRegion: "ε-Walrasian region",
  kappaCore: "κ-core",
};
export type Layer = keyof typeof LAYERS;

export interface Consumer {
  name: string;
  formula: string;
  parameters: Record<string, number>;
  endowment: Point;
}

/** Everything that the page shows follows from this. */
export interface State {
  goods: string[];
  consumers: Consumer[];
  /** The first consumer's bundle. The second has the rest. */
  allocation: Point;
  epsilon: number;
  kappa: number;
  layers: Layer[];
}

/** Sums and differences of typed decimals, without the digits that rounding adds. */
export function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

export function sizeOf({ consumers: [first, second] }: State): Point {
  return [0, 1].map((j) => tidy(first.endowment[j] + second.endowment[j])) as Point;
}

/** What is left for the second consumer when the first has a bundle. */
export function restOf(size: Point, bundle: Point): Point {
  return size.map((total, j) => Math.max(0, tidy(total - bundle[j]))) as Point;
}

/** The economy as a document, which the library and the command both read. */
export function documentOf({ goods, consumers }: State) {
  return {
    goods,
    consumers: consumers.map(({ name, formula, parameters, endowment }) => ({
      name,
      utility: { family: "formula", formula, parameters },
      endowment,
    })),
  };
}

export function allocationOf(state: State): Point[] {
  return [state.allocation, restOf(sizeOf(state), state.allocation)];
}
