import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { buildSync } from "esbuild";
import ts from "typescript";
import { describe, expect, it, vi } from "vitest";
import { certificateSchema } from "../../scripts/certificate-schema.js";

const folder = "test/fixtures/certificates-1";
const saved = readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]);

describe("the kernel", () => {
  const { metafile } = buildSync({
    entryPoints: ["src/proof/kernel/verify.ts"],
    bundle: true,
    write: false,
    metafile: true,
    packages: "external",
  });
  const files = Object.keys(metafile.inputs);

  it("imports no solver and no closed form", () => {
    const allowed = /^src\/(input|expression|json|proof\/kernel)\//;
    expect(files.filter((file) => !allowed.test(file))).toEqual([]);
    const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
    const packages = imports.filter(({ external, path }) => external && !path.startsWith("."));
    expect([...new Set(packages.map(({ path }) => path))]).toEqual(["valibot"]);
  });

  it("uses neither ** nor any function of Math that may round as it likes", () => {
    const exact = /^(abs|min|max|round|floor|ceil|sign|clz32|imul|[A-Z0-9_]+)$/;
    const found = [];
    for (const file of files.filter((name) => /kernel|expression/.test(name))) {
      const visit = (node) => {
        const isPower = /^AsteriskAsterisk/.test(ts.SyntaxKind[node.operatorToken?.kind] ?? "");
        const isMath = ts.isPropertyAccessExpression(node) && node.expression.text === "Math";
        if (isPower || (isMath && !exact.test(node.name.text))) found.push(file);
        ts.forEachChild(node, visit);
      };
      visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest));
    }
    expect(found).toEqual([]);
  });

  it("proves every saved certificate with Math's exp, log and pow out of order", async () => {
    vi.resetModules();
    const { verify } = await import("../../src/proof/kernel/verify.js");
    const broken = ["exp", "expm1", "log", "log1p", "log2", "log10", "pow", "sqrt"].map((name) =>
      vi.spyOn(Math, name).mockImplementation(() => {
        throw new Error(`Math.${name} was called.`);
      }),
    );
    let statuses = [];
    try {
      statuses = saved.map(([name, text]) => [name, verify(text).status]);
    } finally {
      for (const spy of broken) spy.mockRestore();
    }
    expect(saved.length).toBeGreaterThan(10);
    expect(statuses).toEqual(saved.map(([name]) => [name, "proved"]));
  });
});

describe("certificate.schema.json", () => {
  const schema = JSON.parse(readFileSync("certificate.schema.json", "utf8"));
  const accepts = new Ajv({ strict: false }).compile(schema);

  it("is up to date", () => expect(schema).toEqual(certificateSchema()));

  it.each(saved)("accepts %s, and refuses it once spoilt", (_, text) => {
    const certificate = JSON.parse(text);
    expect(accepts(certificate), JSON.stringify(accepts.errors)).toBe(true);
    const { claim, evidence, document } = certificate;
    for (const change of [
      { version: 3 },
      { remark: "" },
      { claim: { ...claim, remark: "" } },
      { evidence: { ...evidence, remark: "" } },
      { evidence: {} },
      { document: { ...document, allocation: undefined } },
    ]) {
      expect(accepts({ ...certificate, ...change }), JSON.stringify(change)).toBe(false);
    }
  });
});
