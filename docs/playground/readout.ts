import type { Analysis } from "./analysis.js";
import { byId, say } from "./dom.js";
import { allocationOf, type State, sizeOf } from "./state.js";

const VERDICTS = {
  walrasian: "ε-Walrasian",
  "not-walrasian": "Not ε-Walrasian",
  undecided: "Too close to call",
};
/** A search leaves less than this share of the box, or of all value, where the truth is 0. */
const TRACE = 1e-7;

/** Says in words what has been found about the allocation and the equilibria. */
export function showReadout(state: State, analysis: Analysis): void {
  const { goods, consumers, epsilon } = state;
  const { fault, allocationFault } = analysis;
  const [test, core, scenery] = fault
    ? []
    : ([
        analysis.verdict.answer.result,
        analysis.coalition.answer.result,
        analysis.scenery.answer.result,
      ] as const);
  const listed = (amounts: number[]) =>
    amounts.map((x, j) => `${figure(x)} of ${goods[j]}`).join(" and ");
  const rate = ([first, second]: number[]) => {
    const free = [first, second].findIndex((price) => price < TRACE * (first + second));
    return free < 0
      ? `1 ${goods[0]} costs ${figure(first / second)} ${goods[1]}`
      : `${goods[free]} is free`;
  };

  const isTesting = state.layers.includes("allocation");
  byId("readout").classList.toggle("testing", isTesting);
  byId("status").dataset.verdict = test?.verdict ?? "";
  if (test) {
    const smallest = test.upper > TRACE * Math.min(...sizeOf(state)) ? figure(test.upper) : "0";
    say("verdict", VERDICTS[test.verdict]);
    say("smallest", `ε is ${epsilon}, and the smallest that passes is ${smallest}.`);
  } else if (fault) {
    say("verdict", "The economy has a mistake");
    say("smallest", "The picture is of the last one that worked.");
  } else if (allocationFault) {
    say("verdict", "Below subsistence");
    say("smallest", "Someone has too little to live on here.");
  } else {
    say("verdict", isTesting ? "Working…" : "No allocation yet");
    say("smallest", isTesting ? "" : "Pick a point in the box to test it.");
  }

  const bundles = allocationOf(state).map(
    (bundle, i) => `${consumers[i].name} has ${listed(bundle)}.`,
  );
  say("allocation", bundles.join("\n"));
  say("prices", test ? `${rate(test.prices)}.` : "");
  if (core?.verdict === "blocked") {
    const { size, members } = core.coalition;
    const who = members.map(({ consumer, copies }) => `${copies} × ${consumers[consumer].name}`);
    say("coalition", `${core.smallest ? "" : "At most "}${size}: ${who.join(" and ")}`);
  } else if (core?.verdict === "undecided") say("coalition", `None of ${core.cleared} or fewer`);
  else say("coalition", core ? "None" : "");

  const found = scenery?.equilibria;
  const lines = found?.map(
    ({ point, prices }) => `${consumers[0].name} has ${listed(point)}, and ${rate(prices)}.`,
  );
  say("equilibria", found?.length === 0 ? "None was found." : (lines?.join("\n") ?? ""));
  byId("solve").disabled = !found?.length;
  say("solve", found && found.length > 1 ? "Go to the next equilibrium" : "Go to the equilibrium");
}

function figure(value: number): string {
  return String(Number(value.toPrecision(4)));
}
