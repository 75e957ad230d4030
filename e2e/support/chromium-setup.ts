import { chromium } from "playwright";
import { CHROMIUM } from "./programs/chromium.ts";
import { provide } from "./programs/provide.ts";

const LOOPBACK_ONLY = "MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1";
const FLAGS = [
  `--host-resolver-rules=${LOOPBACK_ONLY}`,
  "--disable-quic",
  "--no-proxy-server",
  "--disable-gpu",
];

// For each test's window, Chromium would start processes that draw its address bar's suggestions,
// and a spare one. They cost more than most tests do.
const UNUSED_FEATURES = [
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "SpareRendererForSitePerProcess",
];

/** Leaves the browser's path in CHROMIUM_PATH and its flags in CHROMIUM_ARGS, for the workers. */
export default async function setup() {
  process.env.CHROMIUM_PATH ||= provide(CHROMIUM);
  process.env.CHROMIUM_ARGS = JSON.stringify([...FLAGS, await disablingAlso(UNUSED_FEATURES)]);
}

/** Chromium heeds only the last such flag, so this one repeats what Playwright's own names. */
async function disablingAlso(features) {
  const executablePath = process.env.CHROMIUM_PATH;
  const browser = await chromium.launchServer({ executablePath, args: FLAGS, host: "127.0.0.1" });
  const flag = browser.process().spawnargs.find((one) => one.startsWith("--disable-features="));
  await browser.close();
  return [flag ?? "--disable-features=", ...features].join(",");
}
