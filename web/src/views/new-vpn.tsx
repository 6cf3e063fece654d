// The form for a new VPN, which previews the plan on the map while the user types.
import { useEffect, useState } from "preact/hooks";
import { go, to } from "../address";
import { useAction, useQuery } from "../api/query";
import { useNetwork } from "../network";
import { useSession, type Session } from "../session";
import { Field } from "../ui/forms";
import { Icon } from "../ui/icon";
import { Empty, Failure, Paged, Section, ViewLayout } from "../ui/parts";
import { PasteDialog } from "./paste";
import { Models, PlanOutcome } from "./preview";
import {
  siteFormOf,
  isDynamic,
  isValid,
  siteOf,
  type SiteForm,
  type SiteErrors,
} from "./site-form";
import { PeNames, SiteFields } from "./site-fields";
import * as vpns from "./vpn-form";

// The unfinished form of each session, so that visiting another view does not lose it.
const unfinished = new WeakMap<Session, vpns.VpnForm>();

interface RowsProps {
  sites: SiteForm[];
  errors: SiteErrors[];
  onChange: (sites: SiteForm[]) => void;
}

function SiteRows({ sites, errors, onChange }: RowsProps) {
  const [wantsMaxima, setWantsMaxima] = useState(false);
  const hasMaxima = wantsMaxima || sites.some(isDynamic);
  // Replaces the site at a position, or removes it if no replacement is given.
  const put = (at: number, ...next: SiteForm[]) =>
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
                form={site}
                errors={errors[first + i] ?? {}}
                onChange={(next) => put(first + i, next)}
                hasName
                hasMaxima={hasMaxima}
                isLabelHidden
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
  const [form, setForm] = useState(unfinished.get(session) ?? vpns.blank);
  // The form as it was at the last submission. Its error is shown only until the next edit.
  const [submitted, setSubmitted] = useState<vpns.VpnForm>();
  const [isPasting, setPasting] = useState(false);
  const creation = useAction();
  useEffect(() => void unfinished.set(session, form), [session, form]);
  const change = (part: Partial<vpns.VpnForm>) => setForm((old) => ({ ...old, ...part }));

  const errors = vpns.errorsOf(form, nodes);
  const validSites = form.sites.filter((_, i) => isValid(errors.sites[i] ?? {}));
  const request =
    vpns.hasNoErrors(errors) && validSites.length > 0 ? vpns.requestOf(form) : undefined;
  const plan = async () => request && [await session.api.plan(request)].flat()[0];
  const preview = useQuery(request, plan, { debounce: true });
  const outcome = preview.data;

  if (submitted && !form.name.trim()) errors.own.name = "Give the VPN a name.";
  const generalError = vpns.attachError(
    errors,
    (submitted === form && creation.error) || preview.error,
  );
  const create = (event: Event) => {
    event.preventDefault();
    setSubmitted(form);
    if (!request || !form.name.trim()) return;
    creation.run(async () => {
      await session.api.create(request);
      unfinished.delete(session);
      go(to.vpn(request.name));
    });
  };
  const field = (label: string, key: keyof typeof errors.own, placeholder?: string) => (
    <Field
      {...{ label, placeholder }}
      value={form[key]}
      error={errors.own[key]}
      onChange={(value) => change({ [key]: value })}
    />
  );

  return (
    <ViewLayout
      title="New VPN"
      scene={{
        reservations: outcome?.admitted ? outcome.reservations : [],
        sites: validSites.map(siteOf),
        bottlenecks: outcome?.admitted ? [] : outcome?.bottlenecks?.map((each) => each.link),
      }}
      onLink={() => undefined}
      onNode={(pe) => {
        if (nodes.get(pe)?.role !== "p") setForm((old) => vpns.withPeToggled(old, pe));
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
                onClick={() => change({ sites: [...form.sites, siteFormOf({})] })}
              >
                Add a site
              </button>
              <button type="button" onClick={() => setPasting(true)}>
                Paste CSV
              </button>
            </div>
          }
        >
          {form.sites.length === 0 ? (
            <Empty>
              Click the PEs on the map where the sites are. Then say only how much each sends and
              receives, and never to whom.
            </Empty>
          ) : (
            <SiteRows
              sites={form.sites}
              errors={errors.sites}
              onChange={(sites) => change({ sites })}
            />
          )}
          <PeNames />
        </Section>
        <Section title="Model" aside={<small>cost is link cost × Mbit/s</small>}>
          <Models chosen={form.model} outcome={outcome} onChoose={(model) => change({ model })} />
        </Section>
        {outcome && !generalError && (
          <PlanOutcome
            outcome={outcome}
            onScale={(share) => !preview.isStale && setForm(vpns.withHosesScaled(form, share))}
          />
        )}
        <Failure error={generalError} />
        <button
          class="primary"
          disabled={!request || creation.isBusy || outcome?.admitted === false}
        >
          Create VPN
        </button>
      </form>
      {isPasting && (
        <PasteDialog
          name={vpns.requestOf(form).name}
          onRead={(read) => setForm(vpns.withPasted(form, read))}
          onClose={() => setPasting(false)}
        />
      )}
    </ViewLayout>
  );
}
