import { byId, create, fill, onNumber } from "./dom.js";
import { parametersOf, splitAtFault } from "./formulas.js";
import { type State, sizeOf, tidy } from "./state.js";

/** Changes the state, and then brings the page up to date. */
export type Edit = (change: (state: State) => void) => void;

const SLIDER_STEPS = 100;

/** One consumer's name, utility, parameters and endowment. */
export class ConsumerForm {
  private readonly index: number;
  private readonly edit: Edit;
  private readonly name: HTMLInputElement;
  private readonly formula: HTMLInputElement;
  private readonly owns: HTMLInputElement[];
  private readonly sliders = new Map<string, ReturnType<typeof parameterRow>>();
  /** A parameter keeps its value while the formula is retyped without it. */
  private values: Record<string, number> = {};

  constructor(index: number, edit: Edit) {
    this.index = index;
    this.edit = edit;
    const form = byId<HTMLTemplateElement>("consumer").content.cloneNode(true) as DocumentFragment;
    for (const element of form.querySelectorAll("[id]")) element.id += index + 1;
    byId("consumers").append(form);
    this.name = this.part("name");
    this.formula = this.part("formula");
    this.owns = [this.part("owns-x"), this.part("owns-y")];
    this.formula.setAttribute("aria-describedby", this.part("fault").id);

    this.name.addEventListener("input", () =>
      edit(({ consumers }) => {
        consumers[index].name = this.name.value;
      }),
    );
    this.formula.addEventListener("input", () =>
      edit(({ consumers, goods }) => {
        consumers[index].formula = this.formula.value;
        consumers[index].parameters = parametersOf(this.formula.value, goods, this.values);
      }),
    );
    for (const [good, input] of this.owns.entries())
      onNumber(input, (amount) => edit((state) => endow(state, index, good, amount)));
  }

  show({ consumers, goods }: State): void {
    const { name, formula, parameters, endowment } = consumers[this.index];
    fill(this.name, name);
    fill(this.formula, formula);
    this.formula.ariaLabel = `${name}’s utility`;
    for (const [good, input] of this.owns.entries()) {
      fill(input, endowment[good]);
      input.ariaLabel = `${name}’s endowment of ${goods[good]}`;
      (input.previousElementSibling as Element).textContent = goods[good];
    }

    this.values = { ...this.values, ...parameters };
    const keys = Object.keys(parameters);
    if (keys.join() !== [...this.sliders.keys()].join()) {
      this.sliders.clear();
      for (const key of keys)
        this.sliders.set(
          key,
          parameterRow(key, (value) => this.set(key, value)),
        );
      this.part("parameters").replaceChildren(...[...this.sliders.values()].map(({ row }) => row));
    }
    for (const [key, slider] of this.sliders) slider.show(parameters[key], `${name}’s ${key}`);
  }

  /** Shows what is wrong with the formula, and marks the place if the message names a column. */
  showFault(problem: string | undefined): void {
    const fault = this.part("fault");
    const [before, at, after] = splitAtFault(this.formula.value, problem ?? "") ?? [];
    const place = at
      ? [create("pre", { ariaHidden: "true" }, before, create("mark", {}, at), after)]
      : [];
    const next = create("div", {}, ...place, problem ?? "");
    if (next.textContent !== fault.textContent) fault.replaceChildren(...next.childNodes);
    this.formula.ariaInvalid = String(problem !== undefined);
  }

  /** Forgets the sliders' ranges, which belong to another economy. */
  reset(): void {
    this.sliders.clear();
    this.part("parameters").replaceChildren();
  }

  private set(key: string, value: number): void {
    this.edit(({ consumers }) => {
      consumers[this.index].parameters[key] = value;
    });
  }

  private part(name: string): HTMLInputElement {
    return byId(`${name}${this.index + 1}`);
  }
}

/** The box changes its size, and the allocation keeps its share of it. */
function endow(state: State, consumer: number, good: number, amount: number): void {
  const share = state.allocation[good] / sizeOf(state)[good] || 0;
  state.consumers[consumer].endowment[good] = amount;
  const total = sizeOf(state)[good];
  state.allocation[good] = Math.min(total, tidy(share * total));
}

/** A slider and a field for one parameter. Typing a value beyond the slider's ends moves them. */
function parameterRow(key: string, onChange: (value: number) => void) {
  const slider = create("input", { type: "range" });
  const field = create("input", { type: "number", step: "any", required: true });
  for (const input of [slider, field]) onNumber(input, onChange);
  const show = (value: number, label: string) => {
    if (!slider.max || value < Number(slider.min) || value > Number(slider.max)) {
      const reach = Math.abs(value) < 1 ? 1 : Number((2.5 * Math.abs(value)).toPrecision(1));
      // Zero is left out where the value is positive, since it would take a good out of the formula.
      const step = reach / SLIDER_STEPS;
      const [min, max] =
        value > 0 ? [Math.min(step, value), reach === 1 ? 1 - step : reach] : [-reach, reach];
      Object.assign(slider, { min, max: Math.max(max, value), step });
    }
    for (const input of [slider, field]) {
      fill(input, value);
      input.ariaLabel = label;
    }
  };
  return {
    row: create("div", { className: "slider" }, create("var", {}, key), slider, field),
    show,
  };
}
