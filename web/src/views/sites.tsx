// The table of a VPN's sites and hoses, with dialogs to resize, add and remove a site.
import { useContext, useState } from "preact/hooks";
import type { Site, Vpn } from "../api/types";
import { number } from "../format";
import { NetworkContext } from "../network";
import { useSession } from "../session";
import { Dialog } from "../ui/forms";
import { Icon } from "../ui/icon";
import { Failure, Paged, Section } from "../ui/parts";
import {
  fieldErrorOf,
  changeOf,
  check,
  siteFormOf,
  editsBetween,
  isValid,
  siteOf,
  type SiteForm,
} from "./site-form";
import { PeNames, SiteFields } from "./site-fields";
import { useVpnChange } from "./vpn-change";

interface DialogProps {
  vpn: Vpn;
  onClose: () => void;
}

const siteNamed = (vpn: Vpn, name: string) => vpn.sites.find((site) => site.name === name);

/** Resizes the site `name`, or adds a site if no name is given. */
function SiteDialog({ vpn, name, onClose }: DialogProps & { name?: string }) {
  const { api } = useSession();
  const nodes = useContext(NetworkContext)?.nodes;
  // Only the user's edits are stored, so that after a conflict the other fields show the site's
  // latest values.
  const [edits, setEdits] = useState<Partial<SiteForm>>({});
  const [wasTried, setTried] = useState(false);
  const [opened] = useState(name === undefined ? undefined : siteNamed(vpn, name));
  const subject = (each: Vpn) => siteNamed(each, name ?? edits.name ?? "");
  const { shown, action, run } = useVpnChange(vpn, "site", subject);
  const site = opened && (siteNamed(shown, opened.name) ?? opened);
  const form = { ...siteFormOf(site ?? {}), ...edits };
  const taken = new Set(site ? [] : shown.sites.map((each) => each.name));

  const errors = check(form, taken, nodes);
  const fieldError = fieldErrorOf(action.error);
  const isFieldError = fieldError && fieldError.field in errors;
  const save = () => {
    setTried(true);
    if (!isValid(errors)) return;
    run(async (version) => {
      if (site) await api.changeSite(version, site.name, changeOf(site, form));
      else await api.addSite(version, siteOf(form));
      onClose();
    });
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
          form={form}
          errors={
            wasTried
              ? { ...errors, ...(isFieldError && { [fieldError.field]: fieldError.message }) }
              : {}
          }
          onChange={(typed) => setEdits({ ...edits, ...editsBetween(form, typed) })}
          hasName={!site}
          hasMaxima
        />
      </div>
      <PeNames />
      {!isFieldError && <Failure error={action.error} />}
    </Dialog>
  );
}

function RemoveDialog({ vpn, site, onClose }: DialogProps & { site: string }) {
  const { api } = useSession();
  const { action, run } = useVpnChange(vpn, "site", (each) => siteNamed(each, site));
  return (
    <Dialog
      title={`Remove ${site}?`}
      verb="Remove"
      isDestructive
      {...{ action, onClose }}
      onConfirm={() => run((version) => api.removeSite(version, site).then(onClose))}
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
      {open?.verb === "edit" && <SiteDialog {...dialog} name={open.site} />}
      {open?.verb === "remove" && open.site && <RemoveDialog {...dialog} site={open.site} />}
    </Section>
  );
}
