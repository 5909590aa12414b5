/** A status of 0 means that no answer came. */
export type Answer<Body> = { ok: true; body: Body } | { ok: false; status: number; reason: string };

/** Sends one request, once. Nothing here retries, so no command can arrive by a second try. */
export async function request<Body>(
  method: "GET" | "POST",
  path: string,
  body?: object,
  timeoutMs = 10_000,
): Promise<Answer<Body>> {
  try {
    const response = await fetch(path, {
      method,
      headers: body ? { "Content-Type": "application/json" } : {},
      body: body ? JSON.stringify(body) : null,
      signal: AbortSignal.timeout(timeoutMs),
      // Lets a release or a stop finish while the page closes.
      keepalive: method === "POST",
    });
    const content = response.status === 204 ? null : await response.json();
    if (response.ok) return { ok: true, body: content };
    const reason = typeof content.detail === "string" ? content.detail : response.statusText;
    return { ok: false, status: response.status, reason };
  } catch {
    return { ok: false, status: 0, reason: "" };
  }
}
