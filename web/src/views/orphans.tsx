// Lists and removes orphans, which are VPNs that routers hold but the controller does not know.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useAction, useQuery } from "../api/query";
import type { Orphan } from "../api/types";
import { useSession } from "../session";
import { Dialog } from "../ui/forms";
import { Failure, Loaded, Paged, Section } from "../ui/parts";

function RemoveDialog({ orphan, onClose }: { orphan: Orphan; onClose: () => void }): JSX.Element {
  const { api } = useSession();
  const action = useAction();
  const remove = (): void => action.run(() => api.removeOrphan(orphan.vpn_id).then(onClose));
  return (
    <Dialog
      title={`Remove orphan ${orphan.vpn_id}?`}
      verb="Remove"
      isDestructive
      action={action}
      onConfirm={remove}
      onClose={onClose}
    >
      <p>
        It is torn down at {orphan.pes.join(", ")}, and any traffic that it carries stops. This
        cannot be undone.
      </p>
      <Failure error={action.error} />
    </Dialog>
  );
}

export function Orphans(): JSX.Element {
  const { api, mayChange } = useSession();
  const orphans = useQuery("orphans", api.orphans);
  const [chosen, choose] = useState<Orphan>();
  const row = (orphan: Orphan): JSX.Element => (
    <li key={orphan.vpn_id}>
      <span>
        VPN ID {orphan.vpn_id} <small>{orphan.pes.join(", ")}</small>
      </span>
      {orphan.removing && <span class="state deleting">removing</span>}
      {mayChange && !orphan.removing && (
        <button
          class="wary"
          aria-label={`Remove orphan ${orphan.vpn_id}`}
          onClick={() => choose(orphan)}
        >
          Remove
        </button>
      )}
    </li>
  );
  return (
    <Section title="Orphans">
      <p>Routers hold these VPNs, and the ledger does not count their bandwidth.</p>
      <Loaded query={orphans}>
        {({ items }) => (
          <Paged items={items} size={5}>
            {(page) => <ul class="rows">{page.map(row)}</ul>}
          </Paged>
        )}
      </Loaded>
      {chosen && <RemoveDialog orphan={chosen} onClose={() => choose(undefined)} />}
    </Section>
  );
}
