// Shows the planner's answer for the VPN in the form: each model's cost, or why it does not fit.
import type { Model, Outcome, Refusal } from "../api/types";
import { briefly, count, percent, rate, roughly, sum } from "../format";
import { Bar } from "../ui/parts";

const models: Record<Model, string> = {
  "vpn-specific": "all sites share",
  "hose-specific": "a tree per sender",
  "sink-tree": "a tree per receiver",
  pipe: "a path per pair",
};

interface ModelsProps {
  chosen: Model;
  outcome?: Outcome;
  onChoose: (model: Model) => void;
}

export function Models({ chosen, outcome, onChoose }: ModelsProps) {
  const costs = Object.values(outcome?.compare ?? {});
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  return (
    <div class="models" role="radiogroup" aria-label="Model">
      {(Object.keys(models) as Model[]).map((model) => {
        const cost = outcome?.compare?.[model];
        const fits = !outcome?.compare_unfit?.includes(model);
        const ratio =
          cost === least ? "cheapest" : cost && least ? `${roughly(cost / least)}×` : "";
        return (
          <label key={model} title={models[model]}>
            <input
              type="radio"
              name="model"
              class="unseen"
              checked={model === chosen}
              onChange={() => onChoose(model)}
            />
            <span>{model}</span>
            <b>{cost === undefined ? "–" : briefly(cost)}</b>
            <Bar share={cost ? cost / most : 0} tone={fits ? "held" : "bad"} />
            <small>{cost === undefined ? models[model] : fits ? ratio : "does not fit"}</small>
          </label>
        );
      })}
    </div>
  );
}

function Refused({ refusal, onScale }: { refusal: Refusal; onScale: (share: number) => void }) {
  const share = refusal.fitting_share;
  return (
    <div class="notice bad" role="alert">
      <p>
        <b>It does not fit:</b> {refusal.reason}
      </p>
      {share !== undefined && share > 0 && (
        <button type="button" onClick={() => onScale(share)}>
          Shrink every hose to {percent(share)}, which fits
        </button>
      )}
    </div>
  );
}

export function PlanOutcome(props: { outcome: Outcome; onScale: (share: number) => void }) {
  const { outcome } = props;
  if (!outcome.admitted) return <Refused refusal={outcome} onScale={props.onScale} />;
  const links = new Set(outcome.reservations.map((row) => row.link)).size;
  return (
    <p class="notice good" role="status">
      <b>It fits:</b> {rate(sum(outcome.reservations, (row) => row.mbps))} on {count(links, "link")}
      {outcome.optimal && links > 0 && ", which is proved the cheapest"}.
    </p>
  );
}
