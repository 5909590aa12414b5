import { useEffect, useState } from "preact/hooks";
import type { Commands } from "../commands";
import { Choice } from "../panels/Choice";
import { Icon } from "../panels/Icon";
import type { Stream } from "../stream";
import type { View } from "../view";
import { Faults, InForce } from "./Faults";
import { Jobs } from "./Jobs";
import { Model } from "./Model";
import { Panel } from "./Panel";
import { Remote } from "./remote";
import { simulationWords as own } from "./words";

interface Props {
  view: View;
  stream: Stream;
  commands: Commands;
}

const PARTS = { panel: Panel, jobs: Jobs, model: Model, faults: Faults };

function Console({ view, stream, commands }: Props) {
  const [, setRevision] = useState(0);
  const [tab, setTab] = useState<keyof typeof PARTS>("panel");
  const [remote] = useState(
    () => new Remote(view.catalog.name, stream, commands, () => setRevision((revision) => revision + 1)),
  );
  useEffect(() => {
    const listening = new AbortController();
    const [release, options] = [() => remote.releaseAll(), { signal: listening.signal }];
    addEventListener("blur", release, options);
    addEventListener("pagehide", release, options);
    document.addEventListener("visibilitychange", release, options);
    void remote.follow();
    return () => {
      listening.abort();
      remote.close();
    };
  }, [remote]);

  const { state, stale } = remote;
  if (!state) return <p class="screen card empty">{own.waiting}</p>;
  const Shown = PARTS[tab];
  const problem = stale ? own.old : state.problem;
  return (
    <div class="screen simulation" data-stale={String(stale)}>
      <section class="listing card" aria-label={own.tabs[tab]}>
        <div class="toolbar">
          <Choice label={own.parts} options={own.tabs} chosen={tab} choose={setTab} />
        </div>
        {problem && (
          <p class="sim-abnormal sim-problem" role="alert">
            <Icon name={stale ? "unplugged" : "warning"} />
            <span>{problem}</span>
          </p>
        )}
        <div class="scrolls" key={tab} tabIndex={0}>
          <Shown view={view} state={state} remote={remote} />
        </div>
      </section>
      <InForce view={view} state={state} remote={remote} />
    </div>
  );
}

export function Simulation(props: Props) {
  if (!props.view.description.has_simulator) return <p class="screen card empty">{own.notHere}</p>;
  if (props.commands.role === "viewer") return <p class="screen card empty">{own.viewer}</p>;
  return <Console {...props} />;
}
