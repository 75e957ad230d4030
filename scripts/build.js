import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { FINGERPRINT_FILE, fingerprintOfSources } from "./fingerprint.js";
import { NEEDED } from "./node-version.js";

// Node takes longer to find hundreds of small modules than to run them. So Foyer's own are joined,
// with the libraries that every start loads. What is imported late stays late.
const JOINED = [
  "zod",
  "jose",
  "knex",
  "intl-messageformat",
  "koa",
  "@koa/router",
  "@koa/cors",
  "helmet",
  "eta",
  "commander",
  "dataloader",
  "ipaddr.js",
  "pino",
  "pg",
];

// knex is CommonJS. An installed package meets no other check of the version, as npm only warns.
const BANNER = `if (!process.getBuiltinModule) {
  console.error("foyer: ${NEEDED}; this is " + process.versions.node + ".");
  process.exit(1);
}
const require = process.getBuiltinModule("module").createRequire(import.meta.url);`;

/** @param {string} folder */
const manifestIn = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));

const unjoined = Object.keys(manifestIn(".").dependencies).filter((name) => !JOINED.includes(name));
// knex names the driver of every database that it knows, and loads only the one in use.
const drivers = [
  ...Object.keys(manifestIn("node_modules/knex").peerDependenciesMeta),
  "oracledb",
].filter((name) => !JOINED.includes(name));

/** @type {import("esbuild").Plugin} */
const jsonAsText = {
  // Node reads Koa's table of media types faster as JSON than as the literal that esbuild would make.
  name: "json-as-text",
  setup: ({ onLoad }) =>
    onLoad({ filter: /mime-db[\\/]db\.json$/ }, ({ path }) => {
      const compact = JSON.stringify(JSON.parse(readFileSync(path, "utf8")));
      return { contents: `module.exports = JSON.parse(${JSON.stringify(compact)});` };
    }),
};

// Not an argument: the folder is deleted, and `npm run build -- src` must not do that.
const outdir = process.env.BUILD_FOYER_INTO ?? "dist";
// Taken first, so that a file that changes during the build makes it stale.
const fingerprint = fingerprintOfSources();

rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    foyer: "src/cli/main.ts",
    "hash-worker": "src/core/services/hashing/hash-worker.ts",
    "reader-worker": "src/platform/database/reader-worker.ts",
  },
  outdir,
  bundle: true,
  splitting: true,
  external: [...unjoined, ...drivers],
  platform: "node",
  format: "esm",
  target: "node20",
  // Node keeps the source in memory. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [jsonAsText],
  metafile: true,
  banner: { js: BANNER },
});

const joinedFolders = Object.keys(metafile.inputs).flatMap(
  (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);

/**
 * @param {string} folder
 * @returns {string}
 */
function licenceOf(folder) {
  const { name, license } = manifestIn(folder);
  /** @param {RegExp} pattern */
  const textOf = (pattern) => {
    const file = readdirSync(folder).find((one) => pattern.test(one));
    return file && readFileSync(`${folder}/${file}`, "utf8");
  };
  // Some keep their notice in the README.
  const inReadme = /^#+ licen[cs]e\s+(.*copyright.*)/ims.exec(textOf(/^readme/i) ?? "")?.[1];
  return `${name}\n\n${textOf(/^licen[cs]e/i) ?? inReadme ?? `${license}; it ships no notice.`}`;
}

const licences = [...new Set(joinedFolders)].sort().map(licenceOf);
writeFileSync(`${outdir}/LICENSES.txt`, licences.join("\n\n"));
writeFileSync(`${outdir}/${FINGERPRINT_FILE}`, fingerprint);
