/** The lines of text that a picture shows, in the order of drawing. */
export function textsOf(svg) {
  return [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );
}

/** The markup of a top-level group, which has a line to itself. */
export function groupOf(svg, name) {
  return svg.split("\n").find((line) => line.startsWith(`<g class="ew-${name}"`)) ?? "";
}
