import type { BoxData } from "edgeworth/plot";
import { Job, Lane } from "./jobs.js";
import { allocationOf, documentOf, type Layer, type State, sizeOf } from "./state.js";
import type { Fault } from "./tasks.js";

/**
 * Everything that is computed from the state, in workers. What follows the pointer has a worker to
 * itself, and so do the slow layers, so that neither waits for the other.
 */
export class Analysis {
  readonly lens = new Job<"layers">();
  readonly curves = new Job<"layers">();
  readonly verdict = new Job<"verdict">();
  readonly scenery = new Job<"layers">();
  readonly coalition = new Job<"coalition">();
  readonly kappaCore = new Job<"layers">();
  readonly region = new Job<"layers">();
  private readonly queues: Job[][] = [
    [this.lens, this.curves],
    [this.verdict, this.scenery, this.coalition],
    [this.kappaCore, this.region],
  ];
  private readonly lanes: Lane[];

  constructor(onAnswer: () => void) {
    this.lanes = this.queues.map((jobs) => new Lane(jobs, onAnswer));
  }

  get isPending(): boolean {
    return this.queues.flat().some((job) => job.isPending);
  }

  /** The first refusal of the economy. The quickest job's stands until it is answered anew. */
  get fault(): Fault | undefined {
    const jobs = this.queues.flat().filter((job) => job === this.lens || !job.isPending);
    return jobs.map(({ answer }) => answer.fault).find((fault) => fault && !isOfAllocation(fault));
  }

  /** Why the allocation cannot be tested, as when it leaves someone below subsistence. */
  get allocationFault(): Fault | undefined {
    const { fault } = this.verdict.answer;
    return fault && isOfAllocation(fault) ? fault : undefined;
  }

  update(state: State): void {
    const { epsilon, kappa } = state;
    const on = (layer: Layer) => state.layers.includes(layer);
    const flags = (...layers: Layer[]) =>
      Object.fromEntries(layers.map((layer) => [layer, on(layer)]));
    const document = documentOf(state);
    const allocation = on("allocation") ? allocationOf(state) : undefined;
    const layers = (options: object) => ({ task: "layers" as const, document, options });

    this.curves.ask(layers({ allocation, ...flags("indifferenceCurves", "budgetLine") }));
    this.lens.ask(layers(flags("lens")));
    this.verdict.ask(allocation && { task: "verdict", document, options: { allocation, epsilon } });
    this.coalition.ask(allocation && { task: "coalition", document, options: { allocation } });
    // The equilibria are always found, for the button that goes to one.
    const scenery = flags(
      "contractCurve",
      "core",
      "offerCurves",
      "indifferenceCurves",
      "budgetLine",
    );
    this.scenery.ask(layers({ ...scenery, equilibria: true }));
    this.kappaCore.ask(on("kappaCore") ? layers({ kappa }) : undefined);
    this.region.ask(on("walrasianRegion") ? layers({ epsilon }) : undefined);
    for (const lane of this.lanes) lane.advance();
  }

  /** Drops the answers about another economy, which would be misleading even for a moment. */
  forget(): void {
    for (const job of this.queues.flat()) job.forget();
  }

  /** The latest layers, with the markers where the state has them now. */
  picture(state: State): BoxData {
    const size = sizeOf(state);
    const layers = [this.scenery, this.kappaCore, this.region, this.lens, this.curves]
      .map(({ answer }) => answer.result)
      .filter((data) => data?.size.every((total, j) => Math.abs(total / size[j] - 1) < 1e-9));
    const { allocation, equilibria, ...data } = Object.assign({}, ...layers);
    return {
      ...data,
      size,
      goods: state.goods,
      consumers: state.consumers.map(({ name }) => name),
      endowment: state.consumers[0].endowment,
      ...(state.layers.includes("allocation") && { allocation: state.allocation }),
      ...(state.layers.includes("equilibria") && { equilibria }),
    };
  }
}

function isOfAllocation({ path }: Fault): boolean {
  return path.startsWith("allocation");
}
