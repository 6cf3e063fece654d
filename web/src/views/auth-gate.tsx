// Signs the user in before the dashboard is shown. The token is kept while the tab is open.
import { useCallback, useEffect, useMemo, useState } from "preact/hooks";
import { takeToken } from "../address";
import { connect } from "../api/client";
import { useQuery } from "../api/query";
import logo from "../logo.svg";
import { SessionContext, sessionOf } from "../session";
import { Field } from "../ui/forms";
import { Waiting } from "../ui/parts";
import { Shell } from "./shell";

const key = "hydrant.token";
const rejection = "The controller does not accept this token.";

function SignIn({ error, onToken }: { error?: string; onToken: (token: string) => void }) {
  const [text, setText] = useState("");
  const onSubmit = (event: Event) => {
    event.preventDefault();
    onToken(text.trim());
  };
  return (
    <main class="gate">
      <form onSubmit={onSubmit}>
        <img src={logo} alt="" width="48" height="48" />
        <h1>Sign in to Hydrant</h1>
        <Field
          label="Token"
          type="password"
          autofocus
          value={text}
          onChange={setText}
          error={error}
        />
        <button class="primary">Sign in</button>
        <small>
          The admin token is the controller's <code>HYDRANT_TOKEN</code>, or else in{" "}
          <code>admin.token</code> in its data folder. <code>hydrant token</code> makes others.
        </small>
      </form>
    </main>
  );
}

function SignedIn({ token, onLeave }: { token: string; onLeave: (why?: string) => void }) {
  const api = useMemo(() => connect(token, () => onLeave(rejection)), [token, onLeave]);
  const identity = useQuery("identity", api.whoAmI);
  const session = useMemo(
    () => identity.data && sessionOf(api, identity.data),
    [api, identity.data],
  );
  useEffect(() => {
    if (session?.identity.role === "agent") onLeave("This token is an agent's, and reads nothing.");
  }, [session, onLeave]);

  if (!session || session.identity.role === "agent") {
    return (
      <main class="gate">
        <Waiting on={identity} />
      </main>
    );
  }
  return (
    <SessionContext.Provider value={session}>
      <Shell onSignOut={() => onLeave()} />
    </SessionContext.Provider>
  );
}

/** Stores a token for this tab, or returns an error if an HTTP header could not carry it. */
function storeToken(token: string | null): { token?: string; error?: string } {
  if (token === null) return {};
  if (!/^[ -~]+$/.test(token)) return { error: token ? rejection : "Paste a token here." };
  sessionStorage.setItem(key, token);
  return { token };
}

export function AuthGate() {
  const [{ token, error }, setState] = useState(() =>
    storeToken(takeToken() ?? sessionStorage.getItem(key)),
  );
  const onLeave = useCallback((why?: string) => {
    sessionStorage.removeItem(key);
    setState({ error: why });
  }, []);
  useEffect(() => {
    const followLink = () => {
      const linked = takeToken();
      if (linked) setState(storeToken(linked));
    };
    addEventListener("hashchange", followLink);
    return () => removeEventListener("hashchange", followLink);
  }, []);

  if (token) return <SignedIn key={token} token={token} onLeave={onLeave} />;
  return <SignIn error={error} onToken={(typed) => setState(storeToken(typed))} />;
}
