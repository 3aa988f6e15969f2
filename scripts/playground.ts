// npm run playground serves the playground on this machine only.
// npm run playground:build writes it to playground/build, as files that any host can serve.
import { rmSync } from "node:fs";
import { build, context } from "esbuild";

const FOLDER = "playground";

const BUNDLING = { bundle: true, target: "es2022", logLevel: "error" };

/** The page is bundled from the built package, as a user's own would be. */
async function settings(outdir) {
  // The page carries its worker as text, because a page opened from a disk may not load one.
  const worker = await build({
    ...BUNDLING,
    entryPoints: [`${FOLDER}/worker.ts`],
    minify: true,
    write: false,
  });
  return {
    ...BUNDLING,
    entryPoints: ["index.html", "style.css", "main.ts"].map((file) => `${FOLDER}/${file}`),
    loader: { ".html": "copy" },
    define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text) },
    outdir,
  };
}

export async function buildPlayground(outdir) {
  await build({ ...(await settings(outdir)), minify: true });
}

if (process.argv[1]?.endsWith("playground.ts")) {
  const outdir = `${FOLDER}/build`;
  if (process.argv.includes("--build")) {
    rmSync(outdir, { recursive: true, force: true });
    await buildPlayground(outdir);
    console.log(
      `The playground is in ${outdir}. Open its index.html, or copy the folder to any web host.`,
    );
  } else {
    const builder = await context({ ...(await settings(outdir)), write: false });
    const port = process.env.PORT ? Number(process.env.PORT) : undefined;
    const server = await builder.serve({ host: "127.0.0.1", port });
    console.log(`The playground is at http://127.0.0.1:${server.port}/`);
  }
}
