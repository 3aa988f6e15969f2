import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/** The manual's two files, bundled as they are written, solve an economy in a worker. */
export async function checkManualWorker({ page, publish }) {
  const manual = readFileSync("docs/documents.md", "utf8");
  const { address, folder } = publish("manual", '<script type="module" src="page.js"></script>');
  for (const name of ["solver.js", "page.js"]) {
    const blocks = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
    const contents = blocks.find((code) => code.startsWith(`// ${name}`));
    assert(contents, `docs/documents.md has no block that starts with "// ${name}".`);
    const stdin = { contents, resolveDir: "." };
    await build({ stdin, bundle: true, format: "esm", outfile: join(folder, name) });
  }
  const [message] = await Promise.all([page.waitForEvent("console"), page.goto(address)]);
  assert.equal(message.text(), "found 0.3333 0.6667");
}
