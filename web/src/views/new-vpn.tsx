// The form for a new VPN, which previews the plan on the map while the user types.
import { useEffect, useState } from "preact/hooks";
import { go, to } from "../address";
import { useAction, useQuery } from "../api/query";
import { useNetwork } from "../network";
import { useSession, type Session } from "../session";
import { Field } from "../ui/forms";
import { Icon } from "../ui/icon";
import { Empty, Failure, Paged, Section, Stage } from "../ui/parts";
import { PasteDialog } from "./paste";
import { Models, Verdict } from "./preview";
import { draftOf, isDynamic, isSound, siteOf, type SiteDraft, type SiteErrors } from "./site-draft";
import { PeNames, SiteFields } from "./site-fields";
import * as vpns from "./vpn-draft";

// The unfinished form of each session, so that visiting another view does not lose it.
const unfinished = new WeakMap<Session, vpns.VpnDraft>();

interface RowsProps {
  sites: SiteDraft[];
  errors: SiteErrors[];
  onChange: (sites: SiteDraft[]) => void;
}

function SiteRows({ sites, errors, onChange }: RowsProps) {
  const [wantsMaxima, setWantsMaxima] = useState(false);
  const hasMaxima = wantsMaxima || sites.some(isDynamic);
  // Replaces the site at a position, or removes it if no replacement is given.
  const put = (at: number, ...next: SiteDraft[]) =>
    onChange([...sites.slice(0, at), ...next, ...sites.slice(at + 1)]);
  const fixHoses = () =>
    onChange(sites.map((site) => ({ ...site, max_send_mbps: "", max_receive_mbps: "" })));
  return (
    <>
      <div class="site-row heads" aria-hidden="true">
        <small>Site</small>
        <small>PE</small>
        <small>↑ Mbit/s</small>
        <small>↓ Mbit/s</small>
        <small>Role</small>
      </div>
      <Paged items={sites} size={20}>
        {(page, first) =>
          page.map((site, i) => (
            <div key={first + i} class="site-row" role="group" aria-label={`Site ${first + i + 1}`}>
              <SiteFields
                draft={site}
                errors={errors[first + i] ?? {}}
                onChange={(next) => put(first + i, next)}
                hasName
                hasMaxima={hasMaxima}
                isBare
              />
              <button
                type="button"
                class="quiet"
                aria-label="Remove"
                onClick={() => put(first + i)}
              >
                <Icon name="close" />
              </button>
            </div>
          ))
        }
      </Paged>
      <label class="tick">
        <input
          type="checkbox"
          checked={hasMaxima}
          onChange={() => {
            setWantsMaxima(!hasMaxima);
            if (hasMaxima) fixHoses();
          }}
        />
        Let hoses follow their traffic, up to a maximum
      </label>
    </>
  );
}

export function NewVpnView() {
  const session = useSession();
  const { nodes } = useNetwork();
  const [draft, setDraft] = useState(unfinished.get(session) ?? vpns.blank);
  // The form as it was at the last submission. Its error is shown only until the next edit.
  const [tried, setTried] = useState<vpns.VpnDraft>();
  const [isPasting, setPasting] = useState(false);
  const creation = useAction();
  useEffect(() => void unfinished.set(session, draft), [session, draft]);
  const change = (part: Partial<vpns.VpnDraft>) => setDraft((old) => ({ ...old, ...part }));

  const errors = vpns.errorsOf(draft, nodes);
  const sound = draft.sites.filter((_, i) => isSound(errors.sites[i] ?? {}));
  const request = vpns.areNone(errors) && sound.length > 0 ? vpns.requestOf(draft) : undefined;
  const plan = async () => request && [await session.api.plan(request)].flat()[0];
  const preview = useQuery(request, plan, { patient: true });
  const outcome = preview.data;

  if (tried && !draft.name.trim()) errors.own.name = "Give the VPN a name.";
  const unplaced = vpns.place(errors, (tried === draft && creation.error) || preview.error);
  const create = (event: Event) => {
    event.preventDefault();
    setTried(draft);
    if (!request || !draft.name.trim()) return;
    creation.run(async () => {
      await session.api.create(request);
      unfinished.delete(session);
      go(to.vpn(request.name));
    });
  };
  const field = (label: string, key: keyof typeof errors.own, placeholder?: string) => (
    <Field
      {...{ label, placeholder }}
      value={draft[key]}
      error={errors.own[key]}
      onChange={(value) => change({ [key]: value })}
    />
  );

  return (
    <Stage
      title="New VPN"
      scene={{
        lit: outcome?.admitted ? outcome.reservations : [],
        sites: sound.map(siteOf),
        bottlenecks: outcome?.admitted ? [] : outcome?.bottlenecks?.map((each) => each.link),
      }}
      onLink={() => undefined}
      onNode={(pe) => {
        if (nodes.get(pe)?.role !== "p") setDraft((old) => vpns.withPeToggled(old, pe));
      }}
    >
      <form class="stack" onSubmit={create}>
        <div class="fields three">
          {field("Name", "name")}
          {field("Customer", "customer", "optional")}
          {field("Delay bound, ms", "max_delay_ms", "none")}
        </div>
        <Section
          title="Sites"
          aside={
            <div class="buttons">
              <button
                type="button"
                onClick={() => change({ sites: [...draft.sites, draftOf({})] })}
              >
                Add a site
              </button>
              <button type="button" onClick={() => setPasting(true)}>
                Paste CSV
              </button>
            </div>
          }
        >
          {draft.sites.length === 0 ? (
            <Empty>
              Click the PEs on the map where the sites are. Then say only how much each sends and
              receives, and never to whom.
            </Empty>
          ) : (
            <SiteRows
              sites={draft.sites}
              errors={errors.sites}
              onChange={(sites) => change({ sites })}
            />
          )}
          <PeNames />
        </Section>
        <Section title="Model" aside={<small>cost is link cost × Mbit/s</small>}>
          <Models chosen={draft.model} outcome={outcome} onChoose={(model) => change({ model })} />
        </Section>
        {outcome && !unplaced && (
          <Verdict
            outcome={outcome}
            onScale={(share) => !preview.isStale && setDraft(vpns.withHosesScaled(draft, share))}
          />
        )}
        <Failure error={unplaced} />
        <button
          class="primary"
          disabled={!request || creation.isBusy || outcome?.admitted === false}
        >
          Create VPN
        </button>
      </form>
      {isPasting && (
        <PasteDialog
          name={vpns.requestOf(draft).name}
          onRead={(read) => setDraft(vpns.withPasted(draft, read))}
          onClose={() => setPasting(false)}
        />
      )}
    </Stage>
  );
}
