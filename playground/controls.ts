import { ConsumerForm, type Edit } from "./consumer-form.js";
import { byId, create, fill, onNumber, say } from "./dom.js";
import { parametersOf, renamed } from "./formulas.js";
import { LAYERS, type Layer, type State } from "./state.js";
import type { Fault } from "./tasks.js";

/** The stops of the κ slider. With two types, an even size blocks no more than the one below it. */
const KAPPAS = [1, 3, 5, 7, 9, 13, 19, 27, 41, 61, 101, 201, 501];
const LAYER_NAMES = Object.keys(LAYERS) as Layer[];

export function switchLayer(state: State, layer: Layer, isOn: boolean): void {
  state.layers = LAYER_NAMES.filter((each) =>
    each === layer ? isOn : state.layers.includes(each),
  );
}

/** The fields that edit the state. */
export class Controls {
  private readonly forms: ConsumerForm[];

  constructor(edit: Edit) {
    this.forms = [0, 1].map((index) => new ConsumerForm(index, edit));
    for (const layer of LAYER_NAMES) {
      const box = create("input", { type: "checkbox", id: `show-${layer}` });
      box.addEventListener("change", () => edit((state) => switchLayer(state, layer, box.checked)));
      byId("layers").append(create("label", {}, box, LAYERS[layer]));
    }
    for (const good of [0, 1]) {
      const input = byId(`good${good + 1}`);
      input.addEventListener("change", () =>
        edit((state) => rename(state, good, input.value.trim())),
      );
    }
    onNumber(byId("epsilon"), (epsilon) => edit((state) => Object.assign(state, { epsilon })));
    byId("kappa").max = String(KAPPAS.length - 1);
    onNumber(byId("kappa"), (stop) =>
      edit((state) => {
        state.kappa = KAPPAS[stop];
        switchLayer(state, "kappaCore", true);
      }),
    );
  }

  show(state: State): void {
    const { goods, epsilon, kappa, layers } = state;
    for (const form of this.forms) form.show(state);
    for (const layer of LAYER_NAMES) byId(`show-${layer}`).checked = layers.includes(layer);
    for (const [j, good] of goods.entries()) fill(byId(`good${j + 1}`), good);
    fill(byId("epsilon"), epsilon);
    fill(byId("kappa"), KAPPAS.filter((stop) => stop <= kappa).length - 1);
    byId("kappa").setAttribute("aria-valuetext", `κ = ${kappa}`);
    say("kappa-value", String(kappa));
  }

  /** A fault in a utility stands under its formula, and any other under the box. */
  showFault(fault: Fault | undefined): void {
    const owner = Number(/^consumers\[(\d)\]\.utility/.exec(fault?.path ?? "")?.[1]);
    const problem = fault?.problem
      .replace(/^(is|has|are) /, "It $1 ")
      .replace(/^[a-z]/, (letter) => letter.toUpperCase());
    for (const [i, form] of this.forms.entries()) form.showFault(i === owner ? problem : undefined);
    say("error", Number.isNaN(owner) ? (problem ?? "") : "");
  }

  reset(): void {
    for (const form of this.forms) form.reset();
  }
}

/** The formulas follow a good's new name. A name that is empty or in use is not taken. */
function rename(state: State, good: number, name: string): void {
  const taken = [
    ...state.goods,
    ...state.consumers.flatMap((each) => Object.keys(each.parameters)),
  ];
  if (name === "" || taken.includes(name)) {
    say("notice", "A good needs a name of its own, which no other good or parameter has.");
    return;
  }
  const before = state.goods[good];
  state.goods[good] = name;
  for (const consumer of state.consumers) {
    consumer.formula = renamed(consumer.formula, before, name);
    consumer.parameters = parametersOf(consumer.formula, state.goods, consumer.parameters);
  }
}
