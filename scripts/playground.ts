// npm run playground serves the playground on this machine only.
// npm run playground:build writes it to docs/playground/build, as files that any host can serve.
import { rmSync } from "node:fs";
import { build, context } from "esbuild";

const FOLDER = "docs/playground";

/** The page is bundled from the built package, as a user's own would be. */
function settings(outdir) {
  return {
    entryPoints: ["index.html", "style.css", "main.ts", "worker.ts"].map(
      (file) => `${FOLDER}/${file}`,
    ),
    loader: { ".html": "copy" },
    bundle: true,
    target: "es2022",
    outdir,
    logLevel: "error",
  };
}

export async function buildPlayground(outdir) {
  await build({ ...settings(outdir), minify: true });
}

if (process.argv[1]?.endsWith("playground.ts")) {
  const outdir = `${FOLDER}/build`;
  if (process.argv.includes("--build")) {
    rmSync(outdir, { recursive: true, force: true });
    await buildPlayground(outdir);
    console.log(`The playground is in ${outdir}. Copy that folder to any web host.`);
  } else {
    const builder = await context({ ...settings(outdir), write: false });
    const port = process.env.PORT ? Number(process.env.PORT) : undefined;
    const server = await builder.serve({ host: "127.0.0.1", port });
    console.log(`The playground is at http://127.0.0.1:${server.port}/`);
  }
}
