import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/files.ts";
import { startFoyer } from "../support/foyer.ts";
import { PROJECT } from "../support/machine.ts";
import { signedInBrowser } from "../support/session.ts";

describe.each(["foyer", "lists"])("%s.css", (name) => {
  const path = `/assets/${name}.css`;

  function startWithTheme(file, content) {
    const folder = folderWith();
    mkdirSync(join(folder, "public", name), { recursive: true });
    writeFileSync(join(folder, "public", file), content);
    return startFoyer({ FOYER_THEME_DIR: folder });
  }

  test("is served whole, with every packaged part and none of a theme's", async () => {
    const folder = join(PROJECT, "public", name);
    const parts = readdirSync(folder);
    const foyer = await startWithTheme(`${name}/${parts[0]}`, ".from-the-theme {}");
    const { text } = await foyer.get(path);
    const isLeftOut = (part) => !text.includes(readFileSync(join(folder, part), "utf8"));
    expect(parts.filter(isLeftOut)).toEqual([]);
    expect(text).not.toMatch(/@import|from-the-theme/);
  });

  test("gives way to a theme's, which is served as it is", async () => {
    const own = '@import "fonts.css";\nbody { color: red }';
    const foyer = await startWithTheme(`${name}.css`, own);
    expect((await foyer.get(path)).text).toBe(own);

    const { text } = await (await signedInBrowser(foyer)).get("/account");
    const linked = text.match(/(?<=rel="stylesheet" href=")[^?"]+/g);
    expect(linked).toEqual(["/assets/foyer.css", "/assets/lists.css"]);
  });
});
