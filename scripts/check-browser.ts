// Drives the playground in headless Chromium: npm run test:browser -- [folder for screenshots]
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { servePlayground } from "./playground.js";

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);
assert(executablePath, "Install Chromium, or set CHROMIUM to its path.");

const server = await servePlayground(0);
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});
try {
  const page = await browser.newPage({ viewport: { width: 1120, height: 800 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(server.url);
  const text = (id) => page.textContent(`#${id}`);
  const shoot = (name) =>
    process.argv[2] &&
    page.screenshot({ path: join(process.argv[2], `${name}.png`), fullPage: true });

  // Ann has (4, 4) of the textbook box, which two of her and one Bob block.
  assert.equal(await text("verdict"), "Not ε-Walrasian");
  assert.equal(await text("coalition"), "3: 2 × Ann and 1 × Bob");
  await shoot("start");

  await page.focus("#box");
  for (let step = 0; step < 10; step++)
    for (const key of ["ArrowRight", "ArrowUp"]) await page.keyboard.press(key);
  const atEquilibrium = await Promise.all(["verdict", "smallest", "prices", "coalition"].map(text));
  assert.deepEqual(atEquilibrium, ["ε-Walrasian", "0", "bread 0.5, wine 0.5", "None"]);

  const frame = await page.locator(".ew-box").boundingBox();
  await page.mouse.move(frame.x + frame.width / 2, frame.y + frame.height / 2);
  await page.mouse.down();
  await page.mouse.move(frame.x - 20, frame.y + 0.3 * frame.height, { steps: 4 });
  await page.mouse.up();
  assert.match(await text("allocation"), /^Ann: bread 0, wine (7|6\.99|7\.01);/);
  assert.equal(await text("coalition"), "1: 1 × Ann");

  const widths = [];
  for (const position of ["0", "2", "12"]) {
    await page.fill("#kappa", position);
    widths.push(await page.$eval(".ew-kappa-core", (core) => core.getBBox().width));
  }
  assert(widths[0] > 2 * widths[1] && widths[1] > 20 * widths[2], `The κ-core shrinks: ${widths}`);
  await page.fill("#kappa", "2");

  const economies = await page.locator("#economy option").allTextContents();
  for (const [k, name] of economies.entries()) {
    await page.emulateMedia({ colorScheme: k % 2 ? "dark" : "light" });
    await page.selectOption("#economy", name);
    assert.equal(await text("error"), "");
    await page.click("#solve");
    if (name === "No equilibrium") assert.match(await text("error"), /quasi-equilibrium/);
    else assert.deepEqual([await text("smallest"), await text("coalition")], ["0", "None"], name);
    await shoot(`economy-${k}`);
  }

  await page.click("summary");
  const saved = await page.inputValue("#document");
  await page.fill("#document", saved.replace("linear", "linaer"));
  assert.match(await text("error"), /Did you mean "linear"/);
  await page.fill("#document", saved.replace("Ann", "<img src=x>"));
  assert.match(await text("allocation"), /^<img src=x>/);
  assert.equal(await page.locator("img").count(), 0);

  await page.setViewportSize({ width: 380, height: 800 });
  assert(
    await page.evaluate("document.documentElement.scrollWidth <= innerWidth"),
    "It fits a phone.",
  );
  await shoot("narrow");
  assert.deepEqual(errors, []);
  console.log("The playground works.");
} finally {
  await browser.close();
  await server.close();
}
