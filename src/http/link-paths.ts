/** The pages that links in mails lead to. Mails outlive releases, so these never change. */
export const LINK_PATHS = {
  verify: "/auth/verify-email/confirm",
  deny: "/auth/verify-email/deny",
  reset: "/auth/password-reset/new",
  abort: "/auth/password-reset/abort",
  confirmChange: "/auth/change-email/confirm",
  undoChange: "/auth/change-email/undo",
} as const;

export type LinkName = keyof typeof LINK_PATHS;
