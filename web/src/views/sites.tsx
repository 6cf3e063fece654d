// A VPN's sites and their hoses: resizing, adding and removing.
import { useContext, useState } from "preact/hooks";
import { useAction } from "../api/query";
import type { Site, Vpn } from "../api/types";
import { number } from "../format";
import { NetworkContext } from "../network";
import { useSession } from "../session";
import { Dialog } from "../ui/forms";
import { Icon } from "../ui/icon";
import { Failure, Paged, Section } from "../ui/parts";
import { blame, check, draftOf, isSound, siteOf } from "./site-draft";
import { PeNames, SiteFields } from "./site-fields";

interface DialogProps {
  vpn: Vpn;
  onClose: () => void;
}

/** Resizes `site`, or adds one. */
function SiteDialog({ vpn, site, onClose }: DialogProps & { site?: Site }) {
  const { api } = useSession();
  const nodes = useContext(NetworkContext)?.nodes;
  const action = useAction();
  const [draft, setDraft] = useState(draftOf(site ?? {}));
  const [wasTried, setTried] = useState(false);
  // As it opened: the new site is listed before the answer comes.
  const [taken] = useState(new Set(site ? [] : vpn.sites.map((each) => each.name)));

  const errors = check(draft, taken, nodes);
  const blamed = blame(action.error);
  const isPlaced = blamed && blamed.field in errors;
  const save = () => {
    setTried(true);
    if (!isSound(errors)) return;
    action.run(() => (site ? api.changeSite : api.addSite)(vpn.name, siteOf(draft)).then(onClose));
  };
  return (
    <Dialog
      title={site ? `Resize ${site.name}` : `Add a site to ${vpn.name}`}
      verb={site ? "Resize" : "Add"}
      {...{ action, onClose }}
      onConfirm={save}
    >
      <div class="fields">
        <SiteFields
          draft={draft}
          errors={
            wasTried ? { ...errors, ...(isPlaced && { [blamed.field]: blamed.message }) } : {}
          }
          onChange={setDraft}
          hasName={!site}
          hasMaxima
        />
      </div>
      <PeNames />
      {!isPlaced && <Failure error={action.error} />}
    </Dialog>
  );
}

function RemoveDialog({ vpn, site, onClose }: DialogProps & { site: string }) {
  const { api } = useSession();
  const action = useAction();
  return (
    <Dialog
      title={`Remove ${site}?`}
      verb="Remove"
      isDestructive
      {...{ action, onClose }}
      onConfirm={() => action.run(() => api.removeSite(vpn.name, site).then(onClose))}
    >
      <p>It loses its connection to the other sites of {vpn.name}.</p>
      <Failure error={action.error} />
    </Dialog>
  );
}

function Hose({ now, most }: { now: number; most?: number }) {
  return (
    <td class="figure">
      {number(now)} {most !== undefined && <small>/ {number(most)}</small>}
    </td>
  );
}

export function Sites({ vpn, inForce }: { vpn: Vpn; inForce: Site[] }) {
  const mayChange = useSession().mayChange && vpn.state !== "deleting";
  const [open, setOpen] = useState<{ verb: "edit" | "remove"; site?: string }>();
  const dialog = { vpn, onClose: () => setOpen(undefined) };
  const cutOff = new Map(vpn.cut_off?.map(({ site, reason }) => [site, reason]));

  const row = ({ name, pe, role, send_mbps, receive_mbps, dynamic }: Site) => (
    <tr key={name}>
      <td>
        {name}{" "}
        <small>{[pe !== name && pe, role === "spoke" && role].filter(Boolean).join(" · ")}</small>{" "}
        {cutOff.has(name) && (
          <span class="state bad" title={cutOff.get(name)}>
            cut off
          </span>
        )}
      </td>
      <Hose now={send_mbps} most={dynamic?.max_send_mbps} />
      <Hose now={receive_mbps} most={dynamic?.max_receive_mbps} />
      {mayChange && (
        <td class="figure tools">
          <button
            class="quiet"
            title="Resize"
            aria-label={`Resize ${name}`}
            onClick={() => setOpen({ verb: "edit", site: name })}
          >
            <Icon name="edit" />
          </button>
          {inForce.length > 1 && (
            <button
              class="quiet"
              title="Remove"
              aria-label={`Remove ${name}`}
              onClick={() => setOpen({ verb: "remove", site: name })}
            >
              <Icon name="close" />
            </button>
          )}
        </td>
      )}
    </tr>
  );

  return (
    <Section
      title="Sites"
      aside={mayChange && <button onClick={() => setOpen({ verb: "edit" })}>Add a site</button>}
    >
      <Paged items={inForce} size={12}>
        {(page) => (
          <table>
            <thead>
              <tr>
                <th>Hoses, in Mbit/s</th>
                <th class="figure">↑ Send</th>
                <th class="figure">↓ Receive</th>
                {mayChange && <td />}
              </tr>
            </thead>
            <tbody>{page.map(row)}</tbody>
          </table>
        )}
      </Paged>
      {open?.verb === "edit" && (
        <SiteDialog {...dialog} site={vpn.sites.find((site) => site.name === open.site)} />
      )}
      {open?.verb === "remove" && open.site && <RemoveDialog {...dialog} site={open.site} />}
    </Section>
  );
}
