// Form fields that show their own error, and a dialog that confirms a change.
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { Action } from "../api/query";

interface FieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  error?: string;
  /** Shows the label only to screen readers, as when a column's heading replaces it. */
  isLabelHidden?: boolean;
}

interface InputProps {
  type?: "text" | "password" | "search";
  inputMode?: "decimal";
  placeholder?: string;
  list?: string;
  autofocus?: boolean;
}

function Label({
  id,
  label,
  isLabelHidden,
}: { id: string } & Pick<FieldProps, "label" | "isLabelHidden">) {
  return (
    <label for={id} class={isLabelHidden ? "unseen" : undefined}>
      {label}
    </label>
  );
}

export function Field({
  label,
  value,
  onChange,
  error,
  isLabelHidden,
  ...input
}: FieldProps & InputProps) {
  const id = useId();
  return (
    <div class="field">
      <Label id={id} label={label} isLabelHidden={isLabelHidden} />
      <input
        {...input}
        id={id}
        value={value}
        autocomplete="off"
        spellcheck={false}
        aria-invalid={error !== undefined}
        aria-describedby={error && `${id}-error`}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      {error && (
        <p id={`${id}-error`} class="error" role="alert">
          {error}
        </p>
      )}
    </div>
  );
}

interface ChoiceProps extends Omit<FieldProps, "error"> {
  options: readonly string[];
  /** The text of the empty option. If it is not given, there is no such option. */
  none?: string;
}

export function Choice({ label, value, onChange, isLabelHidden, options, none }: ChoiceProps) {
  const id = useId();
  return (
    <div class="field">
      <Label id={id} label={label} isLabelHidden={isLabelHidden} />
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {none && <option value="">{none}</option>}
        {options.map((option) => (
          <option key={option} value={option}>
            {option}
          </option>
        ))}
      </select>
    </div>
  );
}

interface DialogProps {
  title: string;
  verb: string;
  isDestructive?: boolean;
  action: Action;
  onConfirm: () => void;
  onClose: () => void;
  children: ComponentChildren;
}

export function Dialog(props: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close(); // closing returns the focus to where it was
  }, []);
  const onSubmit = (event: Event) => {
    event.preventDefault();
    props.onConfirm();
  };
  return (
    <dialog ref={dialog} aria-label={props.title} onCancel={props.onClose}>
      <form onSubmit={onSubmit}>
        <h2>{props.title}</h2>
        {props.children}
        <div class="buttons">
          <button type="button" onClick={props.onClose}>
            Cancel
          </button>
          <button class={props.isDestructive ? "danger" : "primary"} disabled={props.action.isBusy}>
            {props.verb}
          </button>
        </div>
      </form>
    </dialog>
  );
}
