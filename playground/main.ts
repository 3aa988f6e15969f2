import type { BoxData } from "edgeworth/plot";
import { fromAddress, toAddress } from "./address.js";
import { Analysis } from "./analysis.js";
import { BoxView } from "./box-view.js";
import { Controls, switchLayer } from "./controls.js";
import { byId, say } from "./dom.js";
import { documentFile, pngFile, save, svgFile } from "./downloads.js";
import { PRESETS } from "./economies.js";
import { showReadout } from "./readout.js";
import { documentOf, type State, sizeOf } from "./state.js";

/** Browsers limit how often an address may change, so it follows the state after a pause. */
const ADDRESS_DELAY_MS = 200;
const [FIRST_PRESET] = Object.values(PRESETS);

let state: State;
/** The last picture of an economy that the library accepted. */
let picture: BoxData | undefined;
let isRenderDue = false;
let addressTimer: ReturnType<typeof setTimeout> | undefined;
/** What waits for every layer to be up to date. */
const waiting: (() => void)[] = [];

const analysis = new Analysis(renderSoon);
const controls = new Controls(edit);
const view = new BoxView(edit);

function edit(change: (state: State) => void): void {
  say("notice", "");
  change(state);
  refresh();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_DELAY_MS);
}

function refresh(): void {
  const economy = JSON.stringify(documentOf(state));
  const isShown = (name: string) => JSON.stringify(documentOf(PRESETS[name])) === economy;
  byId("economy").value = Object.keys(PRESETS).find(isShown) ?? "";
  controls.show(state);
  analysis.update(state);
  byId("box").ariaBusy = "true";
  renderSoon();
}

function renderSoon(): void {
  if (!isRenderDue) requestAnimationFrame(render);
  isRenderDue = true;
}

function render(): void {
  isRenderDue = false;
  const { fault, isPending } = analysis;
  if (!fault && sizeOf(state).every((total) => total > 0 && total < Infinity))
    picture = structuredClone(analysis.picture(state));
  if (picture) view.draw(picture);
  controls.showFault(fault);
  showReadout(state, analysis);

  const box = byId("box");
  box.classList.toggle("faulty", fault !== undefined);
  box.classList.toggle("old-kappa-core", analysis.kappaCore.isPending);
  box.classList.toggle("old-region", analysis.region.isPending);
  box.ariaBusy = String(isPending);
  if (!isPending) for (const action of waiting.splice(0)) action();
}

function whenSettled(action: () => void): void {
  waiting.push(action);
  renderSoon();
}

function load(next: State): void {
  state = structuredClone(next);
  analysis.forget();
  controls.reset();
}

function readAddress(): void {
  const { state: shared, unreadable } = fromAddress(location.hash, FIRST_PRESET);
  clearTimeout(addressTimer);
  load(shared);
  refresh();
  const notice = `These parts of the address could not be read, and have their defaults: ${unreadable.join(", ")}.`;
  say("notice", unreadable.length > 0 ? notice : "");
}

function writeAddress(): void {
  history.replaceState(null, "", toAddress(state));
}

function goToNextEquilibrium(): void {
  const points = analysis.scenery.answer.result?.equilibria?.map(({ point }) => point) ?? [];
  if (points.length === 0) return;
  edit((state) => {
    const at = points.findIndex((point) => String(point) === String(state.allocation));
    const size = sizeOf(state);
    const [x, y] = points[(at + 1) % points.length];
    state.allocation = [Math.min(x, size[0]), Math.min(y, size[1])];
    switchLayer(state, "allocation", true);
  });
}

async function copyLink(): Promise<void> {
  writeAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    say("notice", "The link is copied. It opens this page exactly as it is now.");
  } catch {
    say("notice", "Copy the link from the address bar. It opens this page exactly as it is now.");
  }
}

const ACTIONS: Record<string, () => void> = {
  solve: () =>
    analysis.scenery.isPending ? whenSettled(goToNextEquilibrium) : goToNextEquilibrium(),
  "copy-link": copyLink,
  "save-svg": () => whenSettled(() => picture && save(svgFile(picture))),
  "save-png": () => whenSettled(() => picture && pngFile(picture).then(save)),
  "save-document": () => save(documentFile(state)),
};
for (const [id, action] of Object.entries(ACTIONS)) byId(id).addEventListener("click", action);

byId("economy").append(...Object.keys(PRESETS).map((name) => new Option(name)));
byId("economy").addEventListener("change", () => edit(() => load(PRESETS[byId("economy").value])));
addEventListener("hashchange", readAddress);
addEventListener("resize", renderSoon);
readAddress();
