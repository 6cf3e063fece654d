// Finds a router or a link by name. For keyboard users, it also replaces clicking on the map.
import { useState } from "preact/hooks";
import { useNetwork, type Network } from "../network";

export interface Found {
  kind: "router" | "link";
  name: string;
  nodes: string[];
}

const plain = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function find({ topology }: Network, text: string): Found[] {
  const words = plain(text).split(/\s+/).filter(Boolean);
  if (words.length === 0) return [];
  const all: Found[] = [
    ...topology.nodes.map(({ name }) => ({ kind: "router" as const, name, nodes: [name] })),
    ...topology.links.map(({ name, a, b }) => ({ kind: "link" as const, name, nodes: [a, b] })),
  ];
  const isExact = (found: Found) => Number(plain(found.name) === words.join(" "));
  return all
    .filter(({ name, nodes }) => words.every((w) => plain([name, ...nodes].join(" ")).includes(w)))
    .sort((a, b) => isExact(b) - isExact(a))
    .slice(0, 8);
}

export function Search({ onPick }: { onPick: (found: Found) => void }) {
  const network = useNetwork();
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const matches = find(network, text);

  const type = (next: string) => {
    setText(next);
    setActive(0);
  };
  const pick = (found?: Found) => {
    if (!found) return;
    type("");
    onPick(found);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Enter") pick(matches[active]);
    else if (event.key === "Escape") type("");
    else if (event.key === "ArrowDown") setActive(Math.min(active + 1, matches.length - 1));
    else if (event.key === "ArrowUp") setActive(Math.max(active - 1, 0));
    else return;
    event.preventDefault();
  };

  return (
    <div class="search">
      <input
        role="combobox"
        aria-label="Find a router or link"
        placeholder="Find a router or link"
        autocomplete="off"
        aria-expanded={matches.length > 0}
        aria-controls="matches"
        aria-activedescendant={matches.length > 0 ? `match-${active}` : undefined}
        value={text}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => type("")}
      />
      <ul id="matches" role="listbox" aria-label="Matches" hidden={matches.length === 0}>
        {matches.map((found, i) => (
          <li
            key={i}
            id={`match-${i}`}
            role="option"
            aria-selected={i === active}
            onMouseDown={() => pick(found)}
          >
            {found.name}
            <small>{found.kind === "link" ? found.nodes.join(" – ") : found.kind}</small>
          </li>
        ))}
      </ul>
      {text.trim() && matches.length === 0 && <p role="status">Nothing has that name.</p>}
    </div>
  );
}
