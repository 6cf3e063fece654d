// The fields of one site, for a dialog or as a row of a table.
import { useContext } from "preact/hooks";
import { NetworkContext } from "../network";
import { Choice, Field } from "../ui/forms";
import type { SiteForm, SiteErrors } from "./site-form";

interface Props {
  form: SiteForm;
  errors: SiteErrors;
  onChange: (form: SiteForm) => void;
  hasName: boolean;
  hasMaxima: boolean;
  isLabelHidden?: boolean;
}

export function SiteFields({ form, errors, onChange, hasName, hasMaxima, isLabelHidden }: Props) {
  const bind = (field: keyof SiteForm) => ({
    isLabelHidden,
    value: form[field],
    onChange: (value: string) => onChange({ ...form, [field]: value }),
  });
  const rate = (label: string, field: keyof SiteForm, placeholder?: string) => (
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
