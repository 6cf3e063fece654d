// The dialog for pasting sites from a spreadsheet. The controller parses the CSV, so the rules are
// the same as in the API and on the command line.
import { useState } from "preact/hooks";
import { useAction } from "../api/query";
import type { VpnRequest } from "../api/types";
import { useSession } from "../session";
import { Dialog } from "../ui/forms";

const example =
  "site,pe,send_mbps,receive_mbps,role\nhq,Paris,400,250,hub\nshop,London,20,80,spoke";

interface Props {
  /** The VPN's name, for a table that has no column for it. */
  name: string;
  onRead: (request: VpnRequest) => void;
  onClose: () => void;
}

export function PasteDialog({ name, onRead, onClose }: Props) {
  const { api } = useSession();
  const [text, setText] = useState("");
  const action = useAction();
  const read = async () => {
    const answer = await api.planCsv(name, text);
    if (Array.isArray(answer)) {
      throw new Error(`These rows are of ${answer.length} VPNs. Paste those of one.`);
    }
    if (answer.request) onRead(answer.request);
    onClose();
  };
  return (
    <Dialog
      title="Paste sites"
      verb="Use these sites"
      {...{ action, onClose }}
      onConfirm={() => action.run(read)}
    >
      <div class="field">
        <label for="csv">CSV, or cells from a spreadsheet, with the header row</label>
        <textarea
          id="csv"
          rows={9}
          required
          spellcheck={false}
          placeholder={example}
          aria-invalid={action.error !== undefined}
          aria-describedby={action.error && "csv-error"}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        {action.error && (
          <p id="csv-error" class="error" role="alert">
            {action.error.message}
          </p>
        )}
      </div>
    </Dialog>
  );
}
