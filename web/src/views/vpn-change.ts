// Changes a VPN from a dialog, without undoing what someone else did while the dialog was open.
import { useState } from "preact/hooks";
import type { VpnVersion } from "../api/client";
import { isSame, useAction, type Action } from "../api/query";
import type { Vpn } from "../api/types";
import { useSession } from "../session";

export interface VpnChange {
  /** The VPN as the dialog shows it: as it was on opening, or at the latest conflict. */
  shown: Vpn;
  action: Action;
  run: (change: (version: VpnVersion) => Promise<unknown>) => void;
}

/**
 * `subject` picks the part of the VPN that the dialog is about. `run` first reads the VPN again. If
 * that part has changed, nothing is sent: the dialog shows the new values, and asks the user to
 * confirm again. Otherwise the change is sent with the ETag of the version that was just checked.
 */
export function useVpnChange(vpn: Vpn, noun: string, subject: (vpn: Vpn) => unknown): VpnChange {
  const { api } = useSession();
  const action = useAction();
  const [shown, setShown] = useState(vpn);
  const run: VpnChange["run"] = (change) =>
    action.run(async () => {
      const latest = await api.vpnVersion(shown.name);
      if (isSame(subject(latest.vpn), subject(shown))) return change(latest);
      setShown(latest.vpn);
      throw new Error(
        `This ${noun} was changed while the dialog was open, so nothing was done. ` +
          "Check it, and confirm again.",
      );
    });
  return { shown, action, run };
}
