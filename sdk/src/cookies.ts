// The session is Foyer's token itself, in a cookie, so any number of servers need share nothing.
import { FoyerError, type Incoming } from "./errors.ts";

/** A browser drops a cookie of more than 4096 bytes in silence, so a long token takes two. */
const PARTS = ["session", "session_2"];
const PART_LENGTH = 3800;
const STATE = "state_";
/** Seconds. A visitor who takes longer at Foyer is sent there once more. */
const STATE_LIFETIME = 3600;
/** Bytes for all states together. Beyond it the oldest go, before a server refuses the header. */
const STATE_ROOM = 2500;

/** Methods that change something return `Set-Cookie` lines. */
export class Cookies {
  readonly #prefix: string;
  readonly #flags: string;

  constructor(clientID: string, appURL: string) {
    const { protocol, pathname } = new URL(appURL);
    // TLS may end at a proxy, so appURL tells whether the browser uses it, and not the connection.
    const isHttps = protocol === "https:";
    // No other subdomain can set a `__Host-` cookie, but it has to be for the whole site.
    this.#prefix = `${isHttps ? (pathname === "/" ? "__Host-" : "__Secure-") : ""}${clientID}_`;
    this.#flags = `Path=${pathname}; HttpOnly; SameSite=Lax${isHttps ? "; Secure" : ""}`;
  }

  token(request: Incoming): string {
    const own = this.#read(request);
    const token = PARTS.map((name) => own.get(name) ?? "").join("");
    return /^[\w.-]+$/.test(token) ? token : "";
  }

  setToken(token: string, expiresAt: number): string[] {
    const most = PARTS.length * PART_LENGTH;
    if (token.length > most) {
      const message = `The token has ${token.length} bytes, but the session cookies can store only ${most}.`;
      const advice = "Remove groups or permissions from the client's claims.";
      throw new FoyerError("misconfigured", `${message} ${advice}`);
    }
    const seconds = Math.ceil(expiresAt - Date.now() / 1000);
    return PARTS.map((name, index) =>
      this.#set(name, token.slice(index * PART_LENGTH, (index + 1) * PART_LENGTH), seconds),
    );
  }

  /** Null unless this browser was given the state. */
  returnAddress(request: Incoming, state: string): string | null {
    return new URLSearchParams(this.#read(request).get(STATE + state)).get("to");
  }

  /** Each has a cookie of its own, so that tabs which set out at once overwrite nothing. */
  addState(request: Incoming, state: string, to: string): string[] {
    const line = this.#set(STATE + state, `${new URLSearchParams({ to })}`, STATE_LIFETIME);
    let room = STATE_ROOM - line.length;
    // Browsers send the newest last.
    const surplus = this.#states(request)
      .reverse()
      .filter(([name, value]) => {
        room -= this.#prefix.length + name.length + value.length;
        return room < 0;
      });
    return [line, ...surplus.map(([name]) => this.#set(name))];
  }

  /** The states go too, or a callback in the browser's history would sign the next person in. */
  clear(request: Incoming): string[] {
    const states = this.#states(request).map(([name]) => name);
    return [...PARTS, ...states].map((name) => this.#set(name));
  }

  #set(name: string, value = "", seconds = 0): string {
    return `${this.#prefix}${name}=${value}; Max-Age=${value ? seconds : 0}; ${this.#flags}`;
  }

  #states(request: Incoming): [string, string][] {
    return [...this.#read(request)].filter(([name]) => name.startsWith(STATE));
  }

  /** By name, without the prefix. Of two with one name the first counts, as its path is longer. */
  #read({ headers }: Incoming): Map<string, string> {
    const own = new Map<string, string>();
    for (const pair of (headers.get("Cookie") ?? "").split(";")) {
      const [, whole = "", value = ""] = /^ ?([\w.~-]+)=(.*)/.exec(pair) ?? [];
      const name = whole.slice(this.#prefix.length);
      if (whole.startsWith(this.#prefix) && !own.has(name)) {
        own.set(name, value);
      }
    }
    return own;
  }
}
