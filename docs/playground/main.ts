import { type Economy, InputError, smallestEpsilon, testAllocation, testCore } from "edgeworth";
import { findEquilibrium } from "edgeworth/equilibrium";
import { parseEconomy } from "edgeworth/json";
import { type BoxData, drawBox, edgeworthBoxData } from "edgeworth/plot";
import { ECONOMIES } from "./economies.js";

/** With two types only odd sizes matter. */
const KAPPAS = [1, 3, 5, 7, 9, 13, 19, 27, 41, 61, 101, 201, 501];
const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
const ONLY = { indifferenceCurves: false, lens: false, contractCurve: false, core: false };

const field = (id: string) => document.getElementById(id) as HTMLInputElement;
const say = (id: string, text: string) => field(id).replaceChildren(text);
const figure = (value: number) => String(Number(value.toPrecision(3)));
const box = field("box");

let economy: Economy;
/** The layers that do not move with the allocation, kept so that dragging stays quick. */
let scenery: BoxData;
/** The first consumer's share of each good. */
let shares = [0.5, 0.5];

/** Runs an update, and shows bad input instead of throwing it. */
function update(change: () => void) {
  try {
    change();
    render();
    say("error", "");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    say("error", error.message);
  }
}

function layerOptions() {
  const kappa = KAPPAS[field("kappa").valueAsNumber];
  say("kappa-value", String(kappa));
  return { kappa, epsilon: field("epsilon").valueAsNumber };
}

function readDocument(suggestEpsilon: boolean) {
  const parsed = parseEconomy(field("document").value);
  const { size } = edgeworthBoxData(parsed.economy, ONLY);
  if (suggestEpsilon) field("epsilon").value = figure(Math.min(...size) / 50);
  scenery = edgeworthBoxData(parsed.economy, { ...layerOptions(), indifferenceCurves: false });
  economy = parsed.economy;
  if (parsed.allocation) moveTo(parsed.allocation[0]);
}

function moveTo(bundle: number[]) {
  shares = bundle.map((amount, j) => amount / scenery.size[j]);
}

function render() {
  shares = shares.map((share) => Math.min(1, Math.max(0, share)));
  const { size, goods, consumers } = scenery;
  const allocation = [shares, shares.map((share) => 1 - share)].map((row) =>
    row.map((share, j) => share * size[j]),
  );
  const { lower, upper, prices } = smallestEpsilon(economy, allocation);
  const moving = edgeworthBoxData(economy, {
    ...ONLY,
    indifferenceCurves: true,
    allocation,
    prices,
  });
  // The picture escapes every name, so it is safe as markup.
  box.innerHTML = drawBox({ ...scenery, ...moving });

  const listed = (amounts: number[]) =>
    amounts.map((x, j) => `${goods[j]} ${figure(x)}`).join(", ");
  const { verdict } = testAllocation(economy, allocation, { epsilon: layerOptions().epsilon });
  say("allocation", allocation.map((bundle, i) => `${consumers[i]}: ${listed(bundle)}`).join("; "));
  say(
    "verdict",
    { walrasian: "ε-Walrasian", "not-walrasian": "Not ε-Walrasian", undecided: "Undecided" }[
      verdict
    ],
  );
  say("smallest", lower > 1e-8 * Math.min(...size) ? figure(upper) : "0");
  say("prices", listed(prices.map((price) => Number(price.toFixed(6)))));

  const core = testCore(economy, allocation, { replicas: Infinity, timeLimitMs: 300 });
  if (core.verdict === "blocked") {
    const members = core.coalition.members.map(
      ({ consumer, copies }) => `${copies} × ${consumers[consumer]}`,
    );
    say(
      "coalition",
      `${core.smallest ? "" : "At most "}${core.coalition.size}: ${members.join(" and ")}`,
    );
  } else say("coalition", core.verdict === "in-core" ? "None" : `None of ${core.cleared} or fewer`);
}

function pick() {
  field("document").value = ECONOMIES[field("economy").value];
  shares = [0.4, 0.4];
  readDocument(true);
}

function drag({ buttons, clientX, clientY, pointerId }: PointerEvent) {
  const frame = box.querySelector(".ew-box")?.getBoundingClientRect();
  if (buttons !== 1 || !frame) return;
  box.setPointerCapture(pointerId);
  update(() => {
    shares = [(clientX - frame.left) / frame.width, (frame.bottom - clientY) / frame.height];
  });
}

function redraw(layer: "kappa" | "epsilon") {
  const options = { ...ONLY, [layer]: layerOptions()[layer] };
  scenery = { ...scenery, ...edgeworthBoxData(economy, options) };
}

box.addEventListener("pointerdown", drag);
box.addEventListener("pointermove", drag);
box.addEventListener("keydown", (event) => {
  const arrow = ARROWS[event.key];
  if (!arrow) return;
  event.preventDefault();
  update(() => {
    shares = shares.map((share, j) => share + arrow[j] * (event.shiftKey ? 0.001 : 0.01));
  });
});
field("economy").addEventListener("change", () => update(pick));
field("document").addEventListener("input", () => update(() => readDocument(false)));
field("epsilon").addEventListener("input", () => update(() => redraw("epsilon")));
field("kappa").addEventListener("input", () => update(() => redraw("kappa")));
field("solve").addEventListener("click", () => {
  const result = findEquilibrium(economy, { timeLimitMs: 2000 });
  if (result.status === "found") update(() => moveTo(result.allocation[0]));
  else say("error", result.reason);
});

field("economy").append(...Object.keys(ECONOMIES).map((name) => new Option(name)));
field("kappa").max = String(KAPPAS.length - 1);
update(pick);
