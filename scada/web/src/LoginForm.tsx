import { useState } from "preact/hooks";
import { request } from "./http";
import { say } from "./sentences/say";
import { Splash } from "./Splash";
import { words } from "./words";

export function LoginForm({ message, onLogIn }: { message: string; onLogIn: () => void }) {
  /** Empty if no answer came. */
  const [refusal, setRefusal] = useState<string | null>(null);
  const [busy, setBusy] = useState(false);

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement));
    setBusy(true);
    const answer = await request("POST", "/api/login", fields);
    setBusy(false);
    if (answer.ok) onLogIn();
    else setRefusal(answer.reason);
  }

  const problem = refusal === null ? message : say(refusal) || words.noServer;
  return (
    <Splash>
      <form method="post" onSubmit={submit}>
        <p>{words.logInHint}</p>
        <label>
          {words.user}
          <input name="user" autocomplete="username" autocapitalize="none" required autofocus />
        </label>
        <label>
          {words.password}
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        {problem && <p role="alert">{problem}</p>}
        <button class="command primary" disabled={busy}>
          {words.logIn}
        </button>
      </form>
    </Splash>
  );
}
