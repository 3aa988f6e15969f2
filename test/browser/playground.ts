import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { smallestEpsilon } from "edgeworth";
import { parseEconomy } from "edgeworth/json";

/** Waits until every layer is up to date, and returns the texts of some elements. */
async function read(page, ...ids) {
  await page.waitForSelector('#box[aria-busy="false"]');
  return Promise.all(ids.map((id) => page.textContent(`#${id}`)));
}

/** Drags a marker to some shares of the box. */
async function drag(page, marker, [x, y]) {
  const frame = await page.evaluate(
    'document.querySelector(".ew-box").getBoundingClientRect().toJSON()',
  );
  await page.hover(`#move-${marker}`);
  await page.mouse.down();
  await page.mouse.move(frame.left + x * frame.width, frame.bottom - y * frame.height, {
    steps: 4,
  });
  await page.mouse.up();
}

export async function checkMoving({ page, url, shoot }) {
  // Two of Ann and one Bob block (4.5, 4.5) in the textbook box.
  await page.goto(`${url}#allocation=4.5,4.5&epsilon=0.01`);
  assert.deepEqual(await read(page, "verdict", "coalition"), [
    "Not ε-Walrasian",
    "2 copies of Ann and 1 copy of Bob do better by trading among themselves.",
  ]);
  await page.focus("#move-allocation");
  for (let step = 0; step < 5; step++)
    for (const key of ["ArrowRight", "ArrowUp"]) await page.keyboard.press(key);
  assert.deepEqual(await read(page, "verdict", "prices", "coalition"), [
    "ε-Walrasian",
    "A unit of x costs 1 of y.",
    "No group can do better.",
  ]);

  await drag(page, "allocation", [-0.05, 0.7]);
  const [allocation, coalition] = await read(page, "allocation", "coalition");
  assert.match(allocation, /^Ann has 0 of x and (7|6\.99|7\.01) of y\.\nBob has 10 of x/);
  assert.equal(coalition, "Ann does better by not trading.");

  // Equal tastes keep the prices equal, so with (10, 0) or with (10, 10) Ann buys half or all.
  await drag(page, "endowment", [1.05, -0.05]);
  assert.deepEqual(await read(page, "equilibria"), [
    "Ann has 5 of x and 5 of y, and a unit of x costs 1 of y.",
  ]);
  const owned = ["owns-x1", "owns-y1", "owns-x2", "owns-y2"].map((id) => page.inputValue(`#${id}`));
  assert.deepEqual(await Promise.all(owned), ["10", "0", "0", "10"]);
  await shoot("dragged");
}

export async function checkLayers({ page, url }) {
  await page.goto(url);
  const widths = [];
  for (const [stop, kappa] of [
    ["0", 1],
    ["2", 5],
    ["12", 501],
  ]) {
    await page.fill("#kappa", stop);
    await read(page);
    assert.equal(await page.getAttribute("#kappa", "aria-valuetext"), `κ = ${kappa}`);
    widths.push(await page.$eval(".ew-kappa-core", (core) => core.getBBox().width));
  }
  assert(widths[0] > 2 * widths[1] && widths[1] > 20 * widths[2], `The κ-core shrinks: ${widths}`);

  const groups = {
    offerCurves: "offer-curve",
    lens: "lens",
    equilibria: "equilibrium",
    allocation: "allocation",
  };
  for (const [layer, group] of Object.entries(groups)) {
    for (const isOn of [true, false]) {
      await page.setChecked(`#show-${layer}`, isOn);
      await read(page);
      assert.equal((await page.locator(`.ew-${group}`).count()) > 0, isOn, layer);
    }
  }
}

/** With the slow layers' answers held back, the allocation and its verdict still follow a drag. */
export async function checkDraggingNeverWaits({ page, url }) {
  await page.addInitScript(`{
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (request) {
      if (request.task !== "layers" || !request.options.epsilon) postMessage.call(this, request);
    };
  }`);
  await page.goto(url);
  await drag(page, "allocation", [0.5, 0.5]);
  await page.waitForSelector('[data-verdict="walrasian"]');
  assert.equal(await page.locator(".ew-walrasian-region").count(), 0);
  assert.equal(await page.getAttribute("#box", "aria-busy"), "true");
}

export async function checkPresets({ page, url, shoot }) {
  await page.goto(url);
  const counts = { "Three equilibria": 3, "Shapley and Shubik": 3, "No equilibrium": 0 };
  const names = await page.locator("#economy option:enabled").allTextContents();
  assert(Object.keys(counts).every((name) => names.includes(name)));
  for (const [k, name] of names.entries()) {
    await page.emulateMedia({ colorScheme: k % 2 ? "dark" : "light" });
    await page.selectOption("#economy", name);
    assert.deepEqual(await read(page, "error", "fault1", "fault2"), ["", "", ""], name);
    await shoot(`preset-${k}`);
    const count = await page.locator(".ew-equilibrium").count();
    assert(name in counts ? count === counts[name] : count > 0, `${name} has ${count} equilibria.`);
    const visited = new Set();
    for (let visit = 0; visit < count; visit++) {
      await page.click("#solve");
      const [smallest, coalition, allocation] = await read(
        page,
        "smallest",
        "coalition",
        "allocation",
      );
      assert.match(`${smallest} ${coalition}`, /passes is 0\. No group/, name);
      visited.add(allocation);
    }
    assert.equal(visited.size, count, name);
  }
}

export async function checkTypedFormula({ page, url, shoot }) {
  await page.goto(url);
  await page.fill("#formula1", "x + c*lg(y)");
  assert.match((await read(page, "fault1"))[0], /column 7.*Did you mean "log"/);
  assert.equal(await page.textContent("#fault1 mark"), "lg");
  await shoot("mistake");
  for (const [formula, message] of [
    ["x1*x2", /"x1" at column 1/],
    ["X*Y", /"X" at column 1/],
    ["a*b", /uses neither x nor y/],
  ]) {
    await page.fill("#formula1", formula);
    assert.match((await read(page, "fault1"))[0], message);
  }
  await page.fill("#formula1", "x^2 + y^2");
  assert.match((await read(page, "fault1"))[0], /conve|concave/);

  // Each buys y until c/y is its price, so y costs (1 + 4)/10 of x and Ann has 2 of it.
  await page.fill("#formula1", "x + c*log(y)");
  await page.fill("#formula2", "x + 4*log(y)");
  await page.getByRole("spinbutton", { name: "Ann’s c" }).fill("1");
  assert.deepEqual(await read(page, "fault1", "equilibria"), [
    "",
    "Ann has 8 of x and 2 of y, and a unit of x costs 2 of y.",
  ]);
  await page.getByRole("slider", { name: "Ann’s c" }).fill("3");
  assert.match((await read(page, "equilibria"))[0], /4\.286 of y/);

  await page.fill("#good2", "olive oil");
  await page.press("#good2", "Enter");
  assert.match((await read(page, "equilibria"))[0], /4\.286 of olive oil/);
  assert.equal(await page.inputValue("#formula1"), "x + c*log(`olive oil`)");
}

export async function checkSharedAddress({ page, url }) {
  const name = '<img src=x> & "Ünal" #1+';
  await page.goto(url);
  await page.selectOption("#economy", "Quasilinear");
  await page.fill("#name1", name);
  await page.fill("#formula2", "x^g * y");
  await page.getByRole("spinbutton", { name: "Bob’s g" }).fill("2.5");
  await page.fill("#epsilon", "0.07");
  await page.fill("#kappa", "3");
  await page.check("#show-offerCurves");
  await drag(page, "allocation", [0.3, 0.6]);
  await page.click("#copy-link");
  const shown = async () => [
    await read(page, "status", "readout"),
    await page.innerHTML("#picture"),
    await page.$$eval("input, select", (all) =>
      all.map((each) => each.type === "range" || [each.value, each.checked]),
    ),
  ];
  const [before, address] = [await shown(), page.url()];
  await page.goto("about:blank");
  await page.goto(address);
  assert.deepEqual(await shown(), before);
  assert((await page.textContent("#allocation")).startsWith(name));
  assert.equal(await page.locator("img").count(), 0);

  await page.goto(`${url}#epsilon=much&owns1=1&show=all`);
  await page.waitForSelector("#notice:not(:empty)");
  assert.match((await read(page, "notice"))[0], /could not be read.*owns1, epsilon, show\./);
}

export async function checkDownloads({ page, url }) {
  await page.goto(`${url}#allocation=5,5&epsilon=0.123`);
  const download = async (id) => {
    const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#${id}`)]);
    return readFileSync(await file.path());
  };
  assert.match(String(await download("save-svg")), /^<svg.*ε = 0\.123/s);
  assert.equal(String((await download("save-png")).subarray(1, 4)), "PNG");
  const { economy, allocation } = parseEconomy(await download("save-document"));
  assert(smallestEpsilon(economy, allocation).upper < 1e-7);
}

export async function checkOpenedFromDisk({ page, file }) {
  await page.goto(`${file}#allocation=5,5`);
  assert.deepEqual(await read(page, "verdict", "error"), ["ε-Walrasian", ""]);
}

export async function checkPhone({ page, url, shoot }) {
  await page.goto(url);
  await read(page);
  await shoot("phone");
  const { width, height } = page.viewportSize();
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), width);
  for (const part of ["#status", "#picture"]) {
    const box = await page.locator(part).boundingBox();
    assert(box.y >= 0 && box.y + box.height <= height, `${part} is in view.`);
  }
  const heights = await page.$$eval("#picture text:not([transform])", (texts) =>
    texts.map((text) => text.getBoundingClientRect().height),
  );
  assert(Math.min(...heights) >= 11);

  const frame = await page.locator(".ew-box").boundingBox();
  await page.touchscreen.tap(frame.x + 0.2 * frame.width, frame.y + 0.8 * frame.height);
  assert.deepEqual(await read(page, "verdict", "coalition"), [
    "Not ε-Walrasian",
    "Ann does better by not trading.",
  ]);
}
