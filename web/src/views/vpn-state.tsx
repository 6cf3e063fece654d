// Shows a VPN's state, and the notices that qualify it.
import type { JSX } from "preact";
import type { Vpn } from "../api/types";
import { timestamp } from "../format";
import { State } from "../ui/parts";

type Status = Pick<Vpn, "state" | "unconfirmed_since">;

/** An unconfirmed state has a colour of its own, so that it is not mistaken for a confirmed one. */
export function VpnState({ state, unconfirmed_since: since }: Status): JSX.Element {
  if (!since) return <State of={state} />;
  return (
    <span class="qualified">
      <span class="state unconfirmed">{state}, unconfirmed</span>
      <small>
        since <time dateTime={since}>{timestamp(since)}</time>
      </small>
    </span>
  );
}

export function VpnNotices({ vpn }: { vpn: Vpn }): JSX.Element {
  return (
    <>
      {vpn.reason && (
        <p class={vpn.state === "failed" ? "notice bad" : "notice warn"} role="status">
          {vpn.reason}
        </p>
      )}
      {vpn.unconfirmed_since && (
        <p class="notice warn">
          The controller cannot see what routers hold of this VPN, so its state may be out of date.
        </p>
      )}
      {vpn.pending_pes && (
        <p class="notice warn">
          Pending PEs, which have yet to confirm the last change: {vpn.pending_pes.join(", ")}
        </p>
      )}
      {vpn.islands?.map(({ sites }) => (
        <p key={sites[0]} class="notice warn">
          An island of sites that talk only among themselves: {sites.join(", ")}
        </p>
      ))}
    </>
  );
}
