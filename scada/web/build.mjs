// Bundles the page into the folder named by the first argument. Run by hatch_build.py.
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = process.argv[2];

await build({
  entryPoints: [
    { in: "src/main.tsx", out: "app" },
    { in: "src/styles/index.css", out: "app" },
    { in: "src/index.html", out: "index" },
    { in: "src/icon.svg", out: "icon" },
  ],
  loader: { ".html": "copy", ".svg": "copy", ".woff2": "file" },
  assetNames: "[name]",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
  outdir,
});

// The bundled packages ask that their licences travel with them.
const { dependencies } = JSON.parse(await readFile("package.json", "utf8"));
const licences = await Promise.all(
  Object.keys(dependencies).map(
    async (name) => `${name}\n\n${await readFile(join("node_modules", name, "LICENSE"), "utf8")}`,
  ),
);
await writeFile(join(outdir, "licences.txt"), licences.join("\n\n"));
