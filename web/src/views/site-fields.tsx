// The fields of one site, for a dialog or as a row of a table.
import { useContext } from "preact/hooks";
import { NetworkContext } from "../network";
import { Choice, Field } from "../ui/forms";
import type { SiteDraft, SiteErrors } from "./site-draft";

interface Props {
  draft: SiteDraft;
  errors: SiteErrors;
  onChange: (draft: SiteDraft) => void;
  hasName: boolean;
  hasMaxima: boolean;
  isBare?: boolean;
}

export function SiteFields({ draft, errors, onChange, hasName, hasMaxima, isBare }: Props) {
  const bind = (field: keyof SiteDraft) => ({
    isBare,
    value: draft[field],
    onChange: (value: string) => onChange({ ...draft, [field]: value }),
  });
  const rate = (label: string, field: keyof SiteDraft, placeholder?: string) => (
    <Field {...bind(field)} {...{ label, placeholder }} error={errors[field]} inputMode="decimal" />
  );
  return (
    <>
      {hasName && <Field label="Site" {...bind("name")} error={errors.name} />}
      {hasName && <Field label="PE" list="pes" {...bind("pe")} error={errors.pe} />}
      {rate("Send, Mbit/s", "send_mbps")}
      {rate("Receive, Mbit/s", "receive_mbps")}
      {hasMaxima && rate("Send may grow to", "max_send_mbps", "fixed")}
      {hasMaxima && rate("Receive may grow to", "max_receive_mbps", "fixed")}
      <Choice label="Role" options={["hub", "spoke"]} {...bind("role")} />
    </>
  );
}

/** The list of suggestions for the PE fields. */
export function PeNames() {
  const nodes = useContext(NetworkContext)?.topology.nodes ?? [];
  return (
    <datalist id="pes">
      {nodes.map(({ name, role }) => role !== "p" && <option key={name} value={name} />)}
    </datalist>
  );
}
