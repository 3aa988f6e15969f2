export type { ConvexSet, Cut } from "../ellipsoid/set.js";
export {
  type HullOptions,
  type OptimizableSet,
  type OptimizeResult,
  type Optimum,
  optimize,
} from "./body.js";
export { convexHull, type Hull } from "./convex-hull.js";
export { type DecomposeResult, decompose, type Term } from "./decompose.js";
export { polytope } from "./polytope.js";
export { type ProjectResult, project } from "./project.js";
export { ball, intersection, levelSet, translate } from "./sets.js";
