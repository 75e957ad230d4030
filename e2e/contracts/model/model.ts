import { randomUUID } from "node:crypto";
import { PASSWORD } from "../../support/api.ts";

// What the docs promise, as plain data. Nothing here talks to Foyer, or imports from it.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The `provedAt` of a sign-in for which a provider was not told to ask again. */
export const NEVER = -Infinity;

/** The kinds of credential. A `step` is a hosted sign-in that waits for its code. */
const LIFETIMES = {
  token: 30 * DAY,
  session: 30 * DAY,
  gorbRefresh: 30 * DAY,
  openIdRefresh: 30 * DAY,
  // Its own hour is counted by the OpenID library, on the real clock.
  openIdAccess: 30 * DAY,
  step: 10 * MINUTE,
  verify: 3 * DAY,
  reset: HOUR,
  confirmChange: DAY,
  undoChange: 7 * DAY,
};

export const SIGN_INS = ["token", "session", "gorbRefresh", "openIdRefresh", "openIdAccess"];
export const UNDER_WAY = ["step", "reset", "confirmChange"];
export const LINKS = [...UNDER_WAY, "verify", "undoChange"];

export const newUsername = () => `u_${randomUUID().slice(0, 13)}`;
export const newPassword = () => `${PASSWORD} ${randomUUID()}`;
/** Google runs this mailbox, so its owner can prove it there. */
export const newAddress = () => `${randomUUID()}@gmail.com`;

export const isUnverified = ({ email, isVerified }) => email !== undefined && !isVerified;
/** The account is older than its address, and nobody has shown that the two belong together. */
export const isUnproved = (person) => isUnverified(person) && person.isAddressAdded;
export const hasWayIn = ({ password, identities }) => !!password || identities.length > 0;
export const isShutOut = ({ isBlocked, isDeleted }) => isBlocked || isDeleted;

/** The part of a credential that whatever it is traded for inherits. */
export const proofOf = ({ provedAt, hasFactor }) => ({ provedAt, hasFactor });

export class Model {
  /** Also those who were deleted, as their credentials must stay dead. */
  everyone = [];

  constructor(clock, isStrict) {
    this.clock = clock;
    this.isStrict = isStrict;
  }

  get now() {
    return this.clock.now();
  }

  get people() {
    return this.everyone.filter(({ isDeleted }) => !isDeleted);
  }

  addPerson(details) {
    const person = {
      name: `person ${this.everyone.length + 1}`,
      isVerified: false,
      isAddressAdded: false,
      isBlocked: false,
      isDeleted: false,
      isInGroup: false,
      passwordSetAt: this.now,
      identities: [],
      credentials: [],
      emailChanges: [],
      mailedAt: [],
      ...details,
    };
    this.everyone.push(person);
    return person;
  }

  issue(person, kind, { lifetime = LIFETIMES[kind], ...details }) {
    const name = `${person.name}'s ${kind} ${person.credentials.length + 1}`;
    const credential = { ...details, name, person, kind, expiresAt: this.now + lifetime };
    person.credentials.push(credential);
    return credential;
  }

  isLive({ endedBy, expiresAt }) {
    return !endedBy && this.now < expiresAt;
  }

  /** Unlike an end, being outside the group passes. */
  works(credential) {
    return this.isLive(credential) && (!credential.isRestricted || credential.person.isInGroup);
  }

  live(kinds, people = this.people) {
    return people
      .flatMap(({ credentials }) => credentials)
      .filter((one) => kinds.includes(one.kind) && this.isLive(one));
  }

  isFresh({ person, provedAt, hasFactor }) {
    return this.now - provedAt <= 10 * MINUTE && (hasFactor || !person.totp);
  }

  /** Whether Foyer lets this token or session make a sensitive change. */
  mayChange(credential) {
    const { kind, isGuest, person } = credential;
    const isJudged = kind === "session" || (this.isStrict && !(isGuest && !hasWayIn(person)));
    return this.works(credential) && (!isJudged || this.isFresh(credential));
  }

  /** An address gets only five mails of a kind in this time. */
  mayBeMailed({ mailedAt }) {
    return mailedAt.filter((at) => this.now - at <= 15 * MINUTE).length < 4;
  }

  end(person, cause, isEnded = () => true) {
    for (const credential of person.credentials.filter(isEnded)) {
      credential.endedBy ??= cause;
    }
  }

  endKinds(person, cause, kinds) {
    this.end(person, cause, ({ kind }) => kinds.includes(kind));
  }

  /** An undo link is how an owner gets a stolen account back, so it outlives these. */
  endAccess(person, cause, kept) {
    this.end(person, cause, (one) => one.kind !== "undoChange" && one !== kept);
  }

  setPassword(person, password, kept) {
    this.endAccess(person, "a new password", kept);
    Object.assign(person, { password, passwordSetAt: this.now });
  }

  removeWaysIn(person, addedSince) {
    person.identities = person.identities.filter(({ addedAt }) => addedAt < addedSince);
    person.password = person.passwordSetAt < addedSince ? person.password : undefined;
    person.totp = person.totp?.addedAt < addedSince ? person.totp : undefined;
  }

  verify(person) {
    this.endKinds(person, "the verification", ["verify"]);
    person.isVerified = true;
  }

  /** For the mailbox's owner, if the account was made with their address. */
  takeOver(person) {
    this.end(person, "a takeover");
    this.removeWaysIn(person, NEVER);
    person.isVerified = true;
  }

  releaseAddress(person) {
    this.endKinds(person, "the loss of the address", LINKS);
    const password = person.username && person.password;
    Object.assign(person, { email: undefined, isAddressAdded: false, password });
  }

  erase(person) {
    this.end(person, "a deletion");
    person.isDeleted = true;
  }
}
