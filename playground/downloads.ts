import { type BoxData, drawBox } from "edgeworth/plot";
import { create } from "./dom.js";
import { allocationOf, documentOf, type State } from "./state.js";

/** A bitmap has this many pixels to each of the picture's, so that it is sharp on a slide. */
const BITMAP_SCALE = 3;

/** Files are for print and slides, so they do not follow the page's width or colour scheme. */
export function svgFile(data: BoxData): File {
  return new File([drawBox(data, { theme: "light" })], "box.svg", { type: "image/svg+xml" });
}

export async function pngFile(data: BoxData): Promise<File> {
  const image = create("img", { src: URL.createObjectURL(svgFile(data)) });
  await image.decode();
  const [width, height] = [image.width, image.height].map((side) => BITMAP_SCALE * side);
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  URL.revokeObjectURL(image.src);
  return new File([await canvas.convertToBlob()], "box.png", { type: "image/png" });
}

export function documentFile(state: State): File {
  const allocation = state.layers.includes("allocation") ? allocationOf(state) : undefined;
  const text = JSON.stringify({ ...documentOf(state), allocation }, null, 2);
  return new File([`${text}\n`], "economy.json", { type: "application/json" });
}

export function save(file: File): void {
  const link = create("a", { href: URL.createObjectURL(file), download: file.name });
  link.click();
  URL.revokeObjectURL(link.href);
}
