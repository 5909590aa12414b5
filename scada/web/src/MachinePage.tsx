import { useEffect, useState } from "preact/hooks";
import { Commands } from "./commands";
import { Mimic } from "./mimic/Mimic";
import { Alarms } from "./panels/Alarms";
import { CycleButtons } from "./panels/CycleButtons";
import { Header } from "./panels/Header";
import { HoldButtons } from "./panels/HoldButtons";
import { Lamps } from "./panels/Lamps";
import { ModeSelector } from "./panels/ModeSelector";
import { Readouts } from "./panels/Readouts";
import { RefusalNotice } from "./panels/RefusalNotice";
import { Sequence } from "./panels/Sequence";
import { Settings, SettingsSwitch } from "./panels/Settings";
import { Signals } from "./panels/Signals";
import { Status } from "./panels/Status";
import { Stops } from "./panels/Stops";
import type { SessionInfo } from "./protocol";
import { Splash } from "./Splash";
import { Stream } from "./stream";
import { words } from "./words";

interface Props {
  plant: string;
  session: SessionInfo;
  onDrop: () => void;
  logOut: () => Promise<boolean>;
}

export function MachinePage({ plant, session, onDrop, logOut }: Props) {
  const [, setRevision] = useState(0);
  const [inSettings, setInSettings] = useState(false);
  const [{ stream, commands }] = useState(() => {
    const redraw = () => setRevision((revision) => revision + 1);
    const stream: Stream = new Stream(plant, redraw, () => {
      commands.release();
      onDrop();
    });
    const commands = new Commands(plant, stream, redraw);
    return { stream, commands };
  });
  useEffect(() => () => stream.close(), [stream]);

  const { view } = stream;
  const title = view?.catalog.title;
  useEffect(() => {
    document.title = title ? `${title} · ${words.product}` : words.product;
  }, [title]);

  const stops = (
    <div class="stop-bar">
      <RefusalNotice commands={commands} />
      <Stops commands={commands} />
    </div>
  );
  if (!view) return <Splash message={words.waitingForController}>{stops}</Splash>;

  const leave = async () => (await logOut()) || commands.refuse(words.logOut, words.logOutFailed);
  const { mimic } = view.description;
  const picture = mimic ? <Mimic view={view} drawing={mimic} /> : <Signals view={view} />;
  return (
    <div class="station" data-live={String(!view.stale)}>
      <Header view={view} session={session} logOut={leave} />
      <main>
        <Status view={view} />
        <div class="column left">
          <ModeSelector view={view} commands={commands} />
          <SettingsSwitch view={view} open={inSettings} toggle={() => setInSettings(!inSettings)} />
          <Sequence view={view} />
        </div>
        <div class="column middle">
          {inSettings ? <Settings view={view} commands={commands} /> : picture}
          <Readouts view={view} />
        </div>
        <div class="column right">
          <Lamps view={view} />
          <Alarms view={view} />
        </div>
        <section class="controls card" aria-label={words.commands}>
          <CycleButtons view={view} commands={commands} />
          <HoldButtons view={view} commands={commands} />
        </section>
        {stops}
      </main>
    </div>
  );
}
