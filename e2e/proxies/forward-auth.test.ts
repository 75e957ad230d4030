import { text } from "node:stream/consumers";
import { connect } from "node:tls";
import { describe, expect, test } from "vitest";
import { recipeIn, startNginx } from "../support/proxies.ts";
import {
  forTest,
  groupsNamed,
  PREFLIGHT,
  seenByApp,
  testGuard,
  useGuardedApp,
  visitor,
} from "./guard-suite.ts";

const { foyer, ports } = useGuardedApp();

describe("behind nginx", () => testGuard("nginx", { foyer, ports }));

describe("nginx", () => {
  const recipe = () =>
    recipeIn("guides/forward-auth.md", "nginx", ports.foyer).replace(
      "root /srv/wiki",
      `proxy_pass http://127.0.0.1:${ports.app}`,
    );
  const earlierRecipe = () =>
    recipe()
      .replace(/proxy_buffer.*/g, "")
      .replace("$host", "$http_host");

  test("without proxy_method takes no visitor's word for the method", async () => {
    const proxy = await forTest(
      startNginx(recipe().replace("=wiki", "=wiki&preflight=allow"), "wiki.example"),
    );
    const claims = { ...PREFLIGHT, "x-forwarded-method": "OPTIONS" };
    expect(await seenByApp(proxy, claims, "/", "DELETE")).toBe(302);
  });

  test("with its default buffer takes 90 groups, and past that the log names the cure once", async () => {
    const proxy = await forTest(startNginx(earlierRecipe(), "wiki.example"));
    const groups = groupsNamed(90, 40);
    const { cookie } = await visitor(foyer, proxy, groups);
    expect((await seenByApp(proxy, { cookie }))["remote-groups"]).toBe(`Staff,${groups}`);

    const tooMany = { cookie: (await visitor(foyer, proxy, groupsNamed(200, 40))).cookie };
    expect([await seenByApp(proxy, tooMany), await seenByApp(proxy, tooMany)]).toEqual([500, 500]);
    expect(foyer.logLines.filter((line) => line.includes("proxy_buffer_size"))).toHaveLength(1);
  });

  // Neither Debian's nor conda-forge's build has HTTP/3. HTTP/1.0 can leave `$http_host` empty too.
  test.each([
    ["today's", recipe],
    ["the earlier", earlierRecipe],
  ])("finds the site without a Host header, with %s recipe", async (_, locations) => {
    const { port } = await forTest(startNginx(locations(), "wiki.example"));
    const socket = connect({ host: "127.0.0.1", port, rejectUnauthorized: false });
    socket.write("GET /page HTTP/1.0\r\n\r\n");
    expect(await text(socket)).toContain(`page=${encodeURIComponent("https://wiki.example/page")}`);
  });
});
