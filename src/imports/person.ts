/** Someone as another system knows them. A format fills in what it has. */
export interface Person {
  id?: string | undefined;
  email?: string | undefined;
  username?: string | undefined;
  name?: string | undefined;
  language?: string | undefined;
  /** Undefined where the source does not know. */
  isVerified?: boolean | undefined;
  isBlocked?: boolean | undefined;
  createdAt?: number | undefined;
  groups?: string[];
  passwordHash?: string | undefined;
  totpSecret?: string | undefined;
  /** Of any provider, by the source's name for it. */
  identities?: { provider: string | undefined; subject: string | undefined }[];
  notes?: string[];
}
