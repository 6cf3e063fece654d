// Changing a VPN from a dialog, without undoing what someone else did while the dialog was open.
import { useState } from "preact/hooks";
import type { VpnVersion } from "../api/client";
import { isSame, useAction, type Action } from "../api/query";
import type { Vpn } from "../api/types";
import { useSession } from "../session";

export interface VpnChange {
  /** The VPN that the dialog shows: as it opened, or as it was at the last conflict. */
  shown: Vpn;
  action: Action;
  run: (change: (version: VpnVersion) => Promise<unknown>) => void;
}

/**
 * `subject` picks the part of the VPN that the dialog is about. If that is no longer as shown,
 * nothing is sent, and the dialog catches up and asks again. Otherwise the change goes out with the
 * ETag under which that was checked.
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
