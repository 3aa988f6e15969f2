import { type BoxData, drawBox, type Point } from "edgeworth/plot";
import type { Edit } from "./consumer-form.js";
import { switchLayer } from "./controls.js";
import { byId } from "./dom.js";
import { restOf, type State, sizeOf, tidy } from "./state.js";

const MARKERS = ["endowment", "allocation"] as const;
type Marker = (typeof MARKERS)[number];

const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
/** An arrow key's step as a share of the box, without and with Shift. */
const STEPS = [0.01, 0.001];

/** The picture, with a handle over each marker for the pointer and the keyboard. */
export class BoxView {
  private readonly picture = byId<HTMLElement>("picture");
  private readonly edit: Edit;

  constructor(edit: Edit) {
    this.edit = edit;
    for (const marker of MARKERS) {
      const handle = byId(`move-${marker}`);
      this.follow(handle, marker);
      handle.addEventListener("keydown", (event) => {
        const arrow = ARROWS[event.key];
        if (!arrow) return;
        event.preventDefault();
        const step = STEPS[Number(event.shiftKey)];
        edit((state) => {
          const [size, from] = [sizeOf(state), placeOf(state, marker)];
          move(
            state,
            marker,
            from.map((x, j) => x / size[j] + arrow[j] * step),
          );
        });
      });
    }
    // A finger on the rest of the picture scrolls the page, so only its tap moves the allocation.
    this.follow(this.picture, "allocation", ({ pointerType }) => pointerType !== "touch");
    this.picture.addEventListener("click", (event) => this.moveTo("allocation", event));
  }

  draw(data: BoxData): void {
    // The picture escapes every name, so it is safe as markup.
    this.picture.innerHTML = drawBox(data, { width: this.picture.clientWidth || undefined });
    const [frame, whole] = [this.frame(), this.picture.getBoundingClientRect()];
    for (const marker of MARKERS) {
      const [handle, point] = [byId(`move-${marker}`), data[marker]];
      handle.hidden = !point;
      if (!point || !frame) continue;
      handle.style.left = `${frame.left - whole.left + (frame.width * point[0]) / data.size[0]}px`;
      handle.style.top = `${frame.bottom - whole.top - (frame.height * point[1]) / data.size[1]}px`;
    }
  }

  private follow(element: HTMLElement, marker: Marker, accepts = (_: PointerEvent) => true): void {
    element.addEventListener("pointerdown", (event) => {
      if (event.button === 0 && accepts(event)) element.setPointerCapture(event.pointerId);
    });
    element.addEventListener("pointermove", (event) => {
      if (accepts(event) && element.hasPointerCapture(event.pointerId)) this.moveTo(marker, event);
    });
  }

  private moveTo(marker: Marker, { clientX, clientY }: MouseEvent): void {
    const frame = this.frame();
    if (!frame) return;
    const shares = [(clientX - frame.left) / frame.width, (frame.bottom - clientY) / frame.height];
    this.edit((state) => move(state, marker, shares));
  }

  private frame(): DOMRect | undefined {
    return this.picture.querySelector(".ew-box")?.getBoundingClientRect();
  }
}

function placeOf(state: State, marker: Marker): Point {
  return marker === "allocation" ? state.allocation : state.consumers[0].endowment;
}

/** Puts a marker at some shares of the box, rounded to amounts that a person would type. */
function move(state: State, marker: Marker, shares: number[]): void {
  const size = sizeOf(state);
  const point = size.map((total, j) => {
    const unit = 10 ** Math.floor(Math.log10(total * STEPS[1]));
    const amount = tidy(unit * Math.round((shares[j] * total) / unit));
    return shares[j] >= 1 ? total : Math.min(total, Math.max(0, amount || 0));
  }) as Point;
  if (marker === "endowment") {
    state.consumers[0].endowment = point;
    state.consumers[1].endowment = restOf(size, point);
  } else {
    state.allocation = point;
    switchLayer(state, "allocation", true);
  }
}
