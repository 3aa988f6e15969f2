// Tries the pictures, the playground's static build and the manual's worker in headless Chromium:
// npm run test:browser -- [folder for screenshots] [pattern of the checks to run]
import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { checkManualWorker } from "../test/browser/manual.js";
import { checkLabels, checkPicturesInOnePage } from "../test/browser/pictures.js";
import * as playground from "../test/browser/playground.js";
import { buildPlayground } from "./playground.js";

const [shots, pattern] = process.argv.slice(2);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const DESKTOP = { viewport: { width: 1280, height: 800 } };
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);
assert(executablePath, "Install Chromium, or set CHROMIUM to its path.");

// The playground stands below the root of a server that knows nothing of it, as on any host.
const root = mkdtempSync(join(tmpdir(), "edgeworth-browser-"));
await buildPlayground(join(root, "course/box"));
const server = createServer(({ url }, response) => {
  const file = join(root, url.replace(/\/$/, "/index.html"));
  if (!existsSync(file)) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[extname(file)] }).end(readFileSync(file));
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const origin = `http://127.0.0.1:${server.address().port}`;
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});

/** Runs a check in a page of its own, in which nothing may throw or be missing. */
async function run(check, device = DESKTOP) {
  if (!check.name.match(pattern)) return;
  const page = await browser.newPage(device);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  page.on("response", (response) => response.ok() || errors.push(response.url()));
  await check({
    page,
    url: `${origin}/course/box/`,
    file: pathToFileURL(join(root, "course/box/index.html")).href,
    shoot: (name) => shots && page.screenshot({ path: join(shots, `${name}.png`), fullPage: true }),
    /** Serves a page with the given body, and returns its address and its folder. */
    publish(name, body) {
      const folder = join(root, name);
      mkdirSync(folder);
      const head = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">';
      writeFileSync(join(folder, "index.html"), head + body);
      return { address: `${origin}/${name}/`, folder };
    },
  });
  assert.deepEqual(errors, []);
  await page.close();
  console.log(`Passed: ${check.name}`);
}

try {
  const { checkPhone, ...onDesktop } = playground;
  for (const check of [checkLabels, checkPicturesInOnePage, ...Object.values(onDesktop)])
    await run(check);
  await run(checkPhone, PHONE);
  await run(checkManualWorker);
} finally {
  await browser.close();
  server.close();
  rmSync(root, { recursive: true });
}
