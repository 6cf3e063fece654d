// The button that drains a link or router after a confirmation, or returns it to service.
import { useState } from "preact/hooks";
import { to } from "../address";
import type { Drainable } from "../api/client";
import { useAction } from "../api/query";
import type { Drain } from "../api/types";
import { count } from "../format";
import { useNetwork } from "../network";
import { useSession } from "../session";
import { Dialog } from "../ui/forms";
import { Failure } from "../ui/parts";

function Report({ moved = [], stuck = [] }: Drain) {
  return (
    <div class={stuck.length > 0 ? "notice warn" : "notice good"} role="status">
      <p>
        Drained: {count(moved.length, "VPN")} moved
        {stuck.length > 0 && `, and ${stuck.length} must stay until there is room`}.
      </p>
      {stuck.slice(0, 5).map(({ vpn, reason }) => (
        <p key={vpn}>
          <a href={to.vpn(vpn)}>{vpn}</a>: {reason}
        </p>
      ))}
    </div>
  );
}

export function DrainButton(part: Drainable) {
  const { api, mayChange } = useSession();
  const { spans, drainedNodes } = useNetwork();
  const action = useAction();
  const [isAsking, setAsking] = useState(false);
  const [report, setReport] = useState<Drain>();
  if (!mayChange) return null;

  const link = part.kind === "link" ? spans.get(part.name) : undefined;
  const isDrained = link ? link.arcs[0].drained : drainedNodes.has(part.name);
  // A link that is out of service only because of a drained router has no button of its own.
  const endsAtDrained = link && (drainedNodes.has(link.link.a) || drainedNodes.has(link.link.b));
  if (endsAtDrained && !isDrained) return null;

  const drain = async () => {
    setReport(await api.drain(part));
    setAsking(false);
  };
  return (
    <>
      {isDrained ? (
        <button disabled={action.isBusy} onClick={() => action.run(() => api.undrain(part))}>
          Return to service
        </button>
      ) : (
        <button onClick={() => setAsking(true)}>Drain</button>
      )}
      {isDrained && report && <Report {...report} />}
      {!isAsking && <Failure error={action.error} />}
      {isAsking && (
        <Dialog
          title={`Drain ${part.name}?`}
          verb="Drain"
          action={action}
          onConfirm={() => action.run(drain)}
          onClose={() => setAsking(false)}
        >
          <p>
            Its VPNs move to other routes, each made before the old is broken, and new VPNs keep off
            it. One with nowhere to go stays up where it is.
          </p>
          <Failure error={action.error} />
        </Dialog>
      )}
    </>
  );
}
