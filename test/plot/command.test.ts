import { expect, test } from "vitest";
import { box, edgeworth, resultOf } from "../cli/terminal.js";

const three = {
  goods: box.goods,
  consumers: [...box.consumers, { ...box.consumers[0], name: "Cy", endowment: [1, 1] }],
};

test.each([
  ["plot - --show offer-curves --hide equilibria", box, /^(?!.*ew-equilibrium).*ew-offer-curve/s],
  ["plot - --prices wine=1,bread=2 --title Trade", box, /<title>Trade<.*>Trade<\/text>.*slope −2/s],
  ["plot - --savings", box, /ew-saving/],
  ["plot - --epsilon 0.1", three, /ew-saving.*>Cy</s],
])("%s draws", async (line, document, pattern) => {
  expect(await edgeworth(line, document)).toEqual({
    exit: 0,
    stdout: expect.stringMatching(pattern),
    stderr: "",
  });
});

test.each([
  ["plot - --kappa 3", three, /--kappa.*is for the Edgeworth box/],
  ["plot - --show offers", box, /"offers" is not a layer/],
  ["plot - --show lens --hide lens", box, /in --show too/],
])("%s is refused", async (line, document, pattern) => {
  expect(await edgeworth(line, document)).toEqual({
    exit: 2,
    stdout: "",
    stderr: expect.stringMatching(pattern),
  });
});

test.each([box, three])("a time limit gives what there is, and exit status 3", async (document) => {
  const { exit, stdout, stderr } = await edgeworth("plot - --time-limit 0", document);
  expect(exit).toBe(3);
  expect(stdout).toMatch(/^<svg.*Not drawn/s);
  expect(stderr).toMatch(/time limit was reached\. Raise --time-limit/);
});

test("--json prints the picture's data", async () => {
  expect((await resultOf("plot - --numeraire wine")).equilibria[0].prices[1]).toBe(1);
  expect((await resultOf("plot -", three)).consumers).toHaveLength(3);
});
