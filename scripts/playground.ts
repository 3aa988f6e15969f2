// Serves the playground on this machine only: npm run playground
import { context } from "esbuild";

/** Bundles the page from the built package. Port 0 takes any free one. */
export async function servePlayground(port) {
  const folder = "docs/playground";
  const builder = await context({
    entryPoints: [`${folder}/main.ts`],
    bundle: true,
    outdir: `${folder}/build`,
    write: false,
    logLevel: "error",
  });
  const server = await builder.serve({ servedir: folder, host: "127.0.0.1", port });
  return { url: `http://127.0.0.1:${server.port}/`, close: () => builder.dispose() };
}

if (process.argv[1]?.endsWith("playground.ts")) {
  const { url } = await servePlayground(process.env.PORT ? Number(process.env.PORT) : undefined);
  console.log(`The playground is at ${url}`);
}
