import type { Candidate, Effort } from "./effort.js";
import { ContourDemand } from "./models/contour.js";
import { Equations } from "./path/equations.js";
import { clearByNewton } from "./path/newton.js";
import { endsOf } from "./path/points.js";
import type { Plan } from "./plans.js";
import { refitting, standInFor } from "./stand-in/refitting.js";

/** The candidates that a plan leads to, each better than the last if all goes well. */
export function* candidatesOf(plan: Plan, effort: Effort): Generator<Candidate> {
  const { market, families } = effort;
  const standIns = market.consumers.map(({ utility }, i) => {
    const replaced = plan.standIns === "all" || (plan.standIns === "oracles" && !utility.cheapest);
    return replaced && !families[i] ? standInFor(i, plan, effort) : undefined;
  });
  const models = families.map((family, i) => {
    const build = (plan.barrier > 0 && family?.withBarrier) || family?.closedForm;
    return build ? build(market.supply, plan.appetiteOf(i)) : new ContourDemand(effort, i);
  });
  if (standIns.some(Boolean)) yield* refitting(plan, standIns, models, effort);
  else if (plan.barrier > 0) yield* endsOf(plan, models, effort);
  else {
    const candidate = clearByNewton(new Equations(effort, models), plan.start, effort);
    if (candidate) yield candidate;
  }
}
