// Who is signed in, and what they may do.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Api } from "./api/client";
import type { Identity } from "./api/types";

export interface Session {
  api: Api;
  identity: Identity;
  mayChange: boolean;
  /** False for a customer's token, which sees its own VPNs and nothing of the backbone. */
  seesNetwork: boolean;
}

export function sessionOf(api: Api, identity: Identity): Session {
  const mayChange = identity.role === "operator" || identity.role === "admin";
  return { api, identity, mayChange, seesNetwork: !identity.customer };
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("nobody is signed in");
  return session;
}
