export function byId<T extends HTMLElement = HTMLInputElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** A new element. Its children are nodes or text, and never markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Sets an element's text if it differs, so that a screen reader does not hear it again. */
export function say(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** Sets a field's value, unless it means that already: "1." is on its way to "1.5". */
export function fill(input: HTMLInputElement, value: string | number): void {
  const shown = typeof value === "number" ? input.valueAsNumber : input.value;
  if (shown !== value) input.value = String(value);
}

/** Calls back with each valid number that is typed or slid to. The page marks an invalid one. */
export function onNumber(input: HTMLInputElement, use: (value: number) => void): void {
  input.addEventListener("input", () => {
    if (input.validity.valid) use(input.valueAsNumber);
  });
}
