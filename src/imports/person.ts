/** Someone as another system knows them. A format fills in what it has. */
export interface Person {
  id: string | undefined;
  email: string | undefined;
  username: string | undefined;
  name: string | undefined;
  language: string | undefined;
  /** Undefined where the source does not know. */
  isVerified: boolean | undefined;
  isBlocked: boolean;
  createdAt: number | undefined;
  groups: SourceGroup[];
  permissions: string[];
  password: SourcePassword | undefined;
  /** Where the source says so apart from the password itself. */
  hasPassword: boolean | undefined;
  totpSecret: string | undefined;
  identities: SourceIdentity[];
  /** A program's account, which only tokens open. */
  isApiAccount: boolean;
  notes: string[];
}

export interface SourcePassword {
  text: string;
  /** `either` until the rest of its column has told. */
  form: "hash" | "clear" | "either";
}

export interface SourceGroup {
  name: string;
  id?: string | undefined;
  permissions?: string[];
}

export interface SourceIdentity {
  /** Any provider, by the source's name for it or by its issuer. */
  provider: string | undefined;
  subject: string | undefined;
  /** Microsoft's `tid` and `oid`, where the source has kept them. */
  tenantId?: string | undefined;
  objectId?: string | undefined;
}

export function asHash(text: string | undefined): SourcePassword | undefined {
  return text === undefined ? undefined : { text, form: "hash" };
}

/** Anything else in these places is no reason to refuse a row. */
export function microsoftIds(tenant: unknown, object: unknown): Partial<SourceIdentity> {
  return {
    ...(typeof tenant === "string" && { tenantId: tenant }),
    ...(typeof object === "string" && { objectId: object }),
  };
}
