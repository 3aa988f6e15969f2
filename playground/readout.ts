import type { Analysis } from "./analysis.js";
import { byId, say } from "./dom.js";
import { allocationOf, type State, sizeOf } from "./state.js";
import type { TASKS } from "./tasks.js";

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
      ? `a unit of ${goods[0]} costs ${figure(first / second)} of ${goods[1]}`
      : `${goods[free]} is free`;
  };

  const isTesting = state.layers.includes("allocation");
  byId("readout").classList.toggle("testing", isTesting);
  byId("status").dataset.verdict = test?.verdict ?? "";
  if (test) {
    const smallest = test.upper > TRACE * Math.min(...sizeOf(state)) ? figure(test.upper) : "0";
    say("verdict", VERDICTS[test.verdict]);
    say("smallest", `ε is ${epsilon}, and the smallest ε that passes is ${smallest}.`);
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
  say("prices", test ? `${rate(test.prices).replace(/^a unit/, "A unit")}.` : "");
  say("coalition", core ? blockingOf(core, state) : "");

  const found = scenery?.equilibria;
  const lines = found?.map(
    ({ point, prices }) => `${consumers[0].name} has ${listed(point)}, and ${rate(prices)}.`,
  );
  say("equilibria", found?.length === 0 ? "None was found." : (lines?.join("\n") ?? ""));
  byId("solve").disabled = !found?.length;
  say("solve", found && found.length > 1 ? "Go to the next equilibrium" : "Go to the equilibrium");
}

function blockingOf(core: ReturnType<typeof TASKS.coalition>, { consumers }: State): string {
  if (core.verdict === "in-core") return "No group can do better.";
  if (core.verdict === "undecided") return `No group of ${core.cleared} or fewer can do better.`;
  const { size, members } = core.coalition;
  const who = members.map(({ consumer, copies }) => {
    const count =
      size === members.length ? "" : `${copies} ${copies === 1 ? "copy" : "copies"} of `;
    return count + consumers[consumer].name;
  });
  if (size === 1) return `${who[0]} does better by not trading.`;
  return `${who.join(" and ")} do better by trading among themselves.${core.smallest ? "" : " A smaller group may too."}`;
}

function figure(value: number): string {
  return String(Number(value.toPrecision(4)));
}
