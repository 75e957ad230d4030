/** A part of `src` may import those in the rows above it. `docs/architecture.md` has the same rows. */
export const LAYERS = [
  ["platform"],
  ["core/outcome.ts"],
  ["core/model"],
  ["core/core.ts"],
  ["core/services"],
  ["core/steps"],
  ["core/flows"],
  ["core/methods"],
  ["core/features"],
  ["core/open-core.ts"],
  ["ui"],
  ["http"],
  ["web"],
  ["connectors"],
  ["pages", "protocols", "mails", "imports", "monitoring", "demo"],
  ["foyer.ts"],
  ["cli"],
];

/** No folder in one of these imports another. */
const INDEPENDENT = ["core/steps", "core/methods", "protocols"];

/** Files that match `from` import nothing that matches `to`. */
const BANS = [
  { from: /^(platform|core)\//, to: /^(koa|@koa\/|eta$)/, why: "knows nothing of Koa or HTML" },
  {
    from: /^(?!platform\/|core\/)/,
    to: /^(knex|pg$|better-sqlite3|platform\/database\/)|store\.ts$/,
    why: "has no SQL: call an operation of core",
  },
  { from: /^demo\//, to: /^core\//, why: "knows only what any app knows" },
  { from: /^(?!demo\/)/, to: /^\.\.\/sdk\//, why: "the client library is for apps" },
];

const partOf = (file) => LAYERS.flat().find((part) => `${file}/`.startsWith(`${part}/`));
const rowOf = (part) => LAYERS.findIndex((row) => row.includes(part));

/** `imports` has a list for each file: paths from `src`, and the names of packages. */
export function brokenRules(imports) {
  const edges = Object.entries(imports).flatMap(([file, all]) => all.map((to) => [file, to]));
  const own = edges.filter(([, to]) => to in imports);
  return [
    ...Object.keys(imports).flatMap((file) => (partOf(file) ? [] : `${file} is in no layer`)),
    ...own.flatMap(([file, to]) => wrongDirection(file, to) ?? []),
    ...edges.flatMap(([file, imported]) =>
      BANS.filter(({ from, to }) => from.test(file) && to.test(imported)).map(
        ({ why }) => `${file} imports ${imported}, but ${why}`,
      ),
    ),
    ...circlesIn(own.map(toSiblings)),
  ];
}

function wrongDirection(file, imported) {
  const [from, to] = [partOf(file), partOf(imported)];
  if (from !== to) {
    return rowOf(to) < rowOf(from)
      ? undefined
      : `${file} imports ${imported}, which is not above it`;
  }
  const isSibling = toSiblings([file, imported]).every(
    (name) => name.split("/").length === from.split("/").length + 1,
  );
  return INDEPENDENT.includes(from) && isSibling
    ? `${file} imports its sibling ${imported}`
    : undefined;
}

/** The two files or folders, side by side in one folder, that an import leads between. */
function toSiblings(files) {
  const [one, other] = files.map((file) => file.split("/"));
  const depth = one.findIndex((name, index) => name !== other[index]) + 1;
  return [one, other].map((path) => path.slice(0, depth).join("/"));
}

/** Any circle among files shows as one among siblings, in the folder that holds them all. */
function circlesIn(edges) {
  const circles = [];
  const done = new Set();
  function visit(node, path) {
    if (path.includes(node)) {
      circles.push(`a circle: ${[...path.slice(path.indexOf(node)), node].join(" → ")}`);
    } else if (!done.has(node)) {
      for (const next of new Set(edges.filter(([from]) => from === node).map(([, to]) => to))) {
        visit(next, [...path, node]);
      }
      done.add(node);
    }
  }
  for (const [node] of edges) {
    visit(node, []);
  }
  return circles;
}
