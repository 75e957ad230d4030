export interface Agent {
  os: string | null;
  browser: string | null;
  platform: string | null;
}

export async function readUserAgent(userAgent: string | null): Promise<Agent> {
  const { default: Bowser } = await import("bowser");
  const parsed = userAgent ? Bowser.parse(userAgent) : undefined;
  return {
    os: parsed?.os.name || null,
    browser: parsed?.browser.name || null,
    platform: parsed?.platform.type || null,
  };
}
