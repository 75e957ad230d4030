import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import knex, { type Knex } from "knex";
import { ADMIN, foyer } from "./contenders/foyer.ts";
import { printTable, printTargets } from "./report.ts";
import { signInToConsole } from "./scale.ts";
import { LARGE, PASSWORD, SMALL } from "./scene.ts";
import { BUSY_ACCOUNT, EVERYONE, seedConsole } from "./seed.ts";
import { type Server, startServer } from "./server-process.ts";

/** In milliseconds. */
const LONGEST_WAIT = 50;
const PAUSE_BETWEEN_CHECKS = 5;

/** A path to get, or a method, a path and a JSON body. */
type Call = string | [method: string, path: string, body?: object];

function worksWith(busyId: string): Record<string, Call[]> {
  const accounts = (...queries: string[]): string[] => queries.map((one) => `/account?${one}`);
  const threeDaysAgo = new Date(Date.now() - 3 * 86_400_000).toISOString();
  const sorts = ["accountID", "-created", "email", "-name", "language", "state,-email"];
  return {
    "The overview": ["/admin"],
    "Accounts in the console": ["", "show=active", "show=blocked", "show=privileged"].map(
      (query) => `/admin/accounts?${query}`,
    ),
    "Searches for accounts": [
      "/admin/accounts?q=example.com",
      "/admin/accounts?q=u+us+use+user+e+ex+c+co",
      "/account?search=user&sort=name",
    ],
    "Accounts by each filter": accounts(
      "state=active",
      "language=de",
      "createdFrom=2020-01-01",
      "email~=99999",
      "email~=example",
    ),
    "Accounts in each order": accounts(...sorts.map((sort) => `sort=${sort}`)),
    "Deep pages of 1,000 accounts": accounts("size=1000&page=999", "size=1000&page=999&sort=name"),
    "A group of a million": [
      `/admin/groups/${EVERYONE}`,
      `/admin/groups/${EVERYONE}?show=blocked`,
      `/admin/groups/${EVERYONE}/members`,
      `/account?groupID=${EVERYONE}`,
    ],
    "1,000 groups with their members": ["/admin/groups", "/groups?size=1000"],
    "An attribute that all have": [
      "/attribute?name=plan",
      "/admin/settings/attributes/plan/delete",
    ],
    "The audit log by each filter": [
      "/admin/audit",
      "/admin/audit?account=example",
      "/admin/audit?account=ser99999",
      "/admin/audit?clientID=shop&kind=sign_in_failed",
      "/audit?clientID=shop&from=2020-01-01",
      "/audit?size=1000&page=900",
    ],
    "Three days of the audit log as CSV": [`/admin/audit/export?format=csv&from=${threeDaysAgo}`],
    "100,000 events as NDJSON": ["/audit/export?clientID=rest"],
    Invites: ["/admin/invites", "/invite?size=1000&page=40&sort=email"],
    Deliveries: ["/admin/delivery", "/delivery?state=abandoned&size=1000&page=90"],
    "Clients and their lock-outs": [
      "/admin/clients",
      "/admin/client?id=intranet",
      "/admin/client/delete?id=intranet",
      `/admin/groups/${EVERYONE}/delete`,
      ["POST", "/client/lock-outs?clientID=intranet", { ...INTRANET, requireSecondFactor: true }],
    ],
    "An account with a long history": [
      `/admin/accounts/${busyId}`,
      `/account/tokens?accountID=${busyId}&size=1000`,
      `/account/mails?accountID=${busyId}`,
    ],
    "Its personal data": [["POST", `/account/export?accountID=${busyId}`]],
  };
}

const INTRANET = {
  clientID: "intranet",
  callbackURL: "https://intranet.example/signed-in",
  allowedGroups: ["Everyone"],
};

/** How long the console's work holds up token checks on SQLite, among a million accounts. */
export async function stalls(): Promise<void> {
  const { launch } = await foyer(LARGE);
  const db = knex({
    client: "better-sqlite3",
    connection: { filename: join(launch.folder, "data", "foyer.sqlite") },
    useNullAsDefault: true,
  });
  await fill(await startServer(launch), db);
  const busy = await db("accounts").where({ id: BUSY_ACCOUNT }).first("uuid");
  await db.destroy();

  const server = await startServer(launch);
  const token = await signInToApi(server);
  const send = sender(server, token, await signInToConsole(server));
  const check = (): Promise<void> => checkToken(server, token);
  // The first round warms up the checks alone. Each work then runs for the first time.
  await longestWait(check, () => sleep(2000));
  const atRest = await longestWait(check, () => sleep(5000));
  const rows: [string, number, number][] = [];
  for (const [name, calls] of Object.entries(worksWith(busy.uuid))) {
    const startedAt = performance.now();
    const wait = await longestWait(check, async () => {
      for (const call of calls) {
        await send(call);
      }
    });
    rows.push([name, (performance.now() - startedAt) / 1000, wait]);
  }
  await server.stop();

  printTable(["Work", "Seconds", "Longest token check, ms"], [["None", 5, atRest], ...rows]);
  const longest = Math.max(...rows.map(([, , wait]) => wait));
  const name = "Longest token check beside the console on SQLite, ms";
  printTargets([{ name, ratio: longest, atMost: LONGEST_WAIT }]);
}

/** Makes one of each thing through the server, and then many of them without it. */
async function fill(server: Server, db: Knex): Promise<void> {
  const send = sender(server, await signInToApi(server), "");
  await send(["POST", "/attribute", { name: "plan", label: "Plan", type: "text" }]);
  await send(["POST", "/invite", { count: 1, email: "guest@example.com" }]);
  await send(["POST", "/client", INTRANET]);
  await server.stop();
  await seedConsole(db, SMALL);
}

async function signInToApi({ url }: Server): Promise<string> {
  const signedIn = await fetch(`${url}/auth/login?clientID=rest`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ email: ADMIN, password: PASSWORD }),
  });
  return ((await signedIn.json()) as { token: string }).token;
}

function sender({ url }: Server, token: string, cookie: string): (call: Call) => Promise<void> {
  return async (call) => {
    const [method, path, body] = typeof call === "string" ? ["GET", call] : call;
    const headers: Record<string, string> = path.startsWith("/admin")
      ? { cookie }
      : { authorization: `Bearer ${token}`, "content-type": "application/json" };
    const sent = { method, headers, body: body ? JSON.stringify(body) : null };
    const answer = await fetch(url + path, { ...sent, redirect: "manual" });
    if (!answer.ok) {
      throw new Error(`${path}: ${answer.status} ${(await answer.text()).slice(0, 300)}`);
    }
    // Kept whole, a large answer would hold up the checks on this side.
    await answer.body?.pipeTo(new WritableStream());
  };
}

async function checkToken({ url }: Server, token: string): Promise<void> {
  const answer = await fetch(`${url}/checkAuthToken`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ token }),
  });
  const body = await answer.text();
  if (!body.includes('"valid":true')) {
    throw new Error(`A token check failed: ${body.slice(0, 200)}`);
  }
}

/** One check follows another so closely that a stall shows in full, less one pause at most. */
async function longestWait(check: () => Promise<void>, work: () => Promise<void>): Promise<number> {
  let longest = 0;
  let isDone = false;
  async function keepChecking(): Promise<void> {
    while (!isDone) {
      const startedAt = performance.now();
      await check();
      longest = Math.max(longest, performance.now() - startedAt);
      await sleep(PAUSE_BETWEEN_CHECKS);
    }
  }
  const working = work().finally(() => {
    isDone = true;
  });
  await Promise.all([keepChecking(), working]);
  return longest;
}
