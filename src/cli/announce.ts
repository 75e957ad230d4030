import type { Core } from "../core/core.ts";
import type { Finding } from "../core/features/installation/finding.ts";
import { hasLocalMailbox } from "../core/services/mail/local-mailbox.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { packageVersion } from "../platform/package-files.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { docsPage, type NextStep, toText } from "./next-steps.ts";

/** A step, and the same as one line of the log. Scripts may wait for how those lines begin. */
type StartStep = NextStep & { logged: string };

/** Says that the server is ready, and where to go next. */
export function announce(
  { log, settings }: Core,
  doubts: Finding[],
  setupLink: string | undefined,
): void {
  const { url, storage, host, port } = settings;
  for (const { level, text, remedy } of doubts) {
    log[level === "note" ? "info" : "warn"](remedy ? `${text}. ${remedy}` : text);
  }
  const version = packageVersion();
  const database = storage.kind === "sqlite" ? `SQLite in ${storage.folder}` : "PostgreSQL";
  log.info(`This is Foyer ${version}`);
  log.info(`Using ${database}, with the clients of ${settings.clientsFile}`);

  const steps = stepsAfterStart(settings, setupLink);
  const isWatched = process.stdout.isTTY && log.isLevelEnabled("info");
  if (!isWatched) {
    // Before the next line, so that a program that waits for "ready at" has read them all.
    for (const { logged } of steps) {
      log.info(logged);
    }
  }
  log.info(`Foyer is listening on ${host}:${port}, ready at ${url.base}`);
  if (isWatched && steps.length > 0) {
    process.stdout.write(`${toText(`Foyer ${version} is running. Where to go next:`, steps)}\n`);
  }
}

function stepsAfterStart(settings: Settings, setupLink: string | undefined): StartStep[] {
  const { base, isLocal } = settings.url;
  const steps: (StartStep | false)[] = [
    isLocal && {
      text: "Try the demo app",
      lines: [`${base}/demo`],
      logged: `Try the demo app at ${base}/demo`,
    },
    setupLink !== undefined && {
      text: "Create the first administrator. The link works once, within a day",
      lines: [setupLink],
      logged: `There is no administrator yet. This link makes the first, once: ${setupLink}`,
    },
    // A public installation that has its administrator is past its first steps.
    (isLocal || setupLink !== undefined) && connectAnApp(settings),
    hasLocalMailbox(settings) && {
      text: "Read the mail, which Foyer shows here instead of sending it",
      lines: [`${base}/dev/mail`],
      logged: `Mail is not sent, but shown at ${base}/dev/mail`,
    },
  ];
  return steps.filter((step) => step !== false);
}

function connectAnApp({ url, port }: Settings): StartStep {
  const guide = docsPage(url.isLocal ? "start/quickstart.md" : "start/choosing.md");
  const app = url.isLocal
    ? `http://localhost:${port === 4000 ? 4001 : 4000}`
    : "https://shop.example.com";
  const command = foyerCommand(`client create shop --name Shop --callback-url ${app}/callback`);
  const text = `Connect your own app. Follow ${guide}, and register it with`;
  return { text, lines: [command], logged: `${text}: ${command}` };
}
