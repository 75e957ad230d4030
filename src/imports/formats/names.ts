export const FORMATS = [
  "auth0",
  "keycloak",
  "firebase",
  "supabase",
  "django",
  "better-auth",
  "csv",
  "foyer",
] as const;

export type Format = (typeof FORMATS)[number];
