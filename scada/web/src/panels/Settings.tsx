import { useState } from "preact/hooks";
import type { Commands } from "../commands";
import { rangeText, settingText, unitOf } from "../format";
import type { Point } from "../protocol";
import type { View } from "../view";
import { words } from "../words";
import { whyUnavailable } from "./unavailable";

interface Props {
  view: View;
  commands: Commands;
}

function settingsOf(view: View): Point[] {
  return view.catalog.points.filter((point) => point.kind === "setting");
}

/** Why this setting can't be changed now, or nothing. */
function whyLocked(view: View, point: Point): string {
  if (point.change === "never") return words.fixedSetting;
  const free = point.change === "any_time" && view.isOn("machine.remote") && !view.blocked;
  return free ? "" : whyUnavailable(view, "setting");
}

export function SettingsSwitch({ view, open, toggle }: { view: View; open: boolean; toggle: () => void }) {
  if (settingsOf(view).length === 0) return null;
  const { recipes } = view.catalog;
  const recipe = recipes.find(({ name }) => name === view.text("machine.recipe"));
  return (
    <button class="settings-switch card" aria-pressed={open} onClick={toggle}>
      <b>{open ? words.backToMachine : words.settings}</b>
      {recipes.length > 0 && <span {...view.marks("machine.recipe")}>{recipe?.label ?? words.noRecipe}</span>}
    </button>
  );
}

function SettingRow({ view, commands, point }: Props & { point: Point }) {
  const [typed, setTyped] = useState("");
  const why = whyLocked(view, point);
  const isBit = point.type === "BOOL";

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const value = isBit ? String(!view.isOn(point.name)) : typed;
    if (why) commands.refuse(words.settings, why);
    else if (await commands.give(words.settings, "change_setting", { name: point.name, value })) setTyped("");
  }

  return (
    <form aria-label={point.label} onSubmit={submit}>
      <label for={`setting-${point.name}`}>
        {point.label}
        <small>{point.change === "never" ? why : rangeText(point)}</small>
      </label>
      <b {...view.marks(point.name)}>
        {settingText(point, view.value(point.name))} {unitOf(point)}
      </b>
      {point.change !== "never" && !isBit && (
        <input
          id={`setting-${point.name}`}
          value={typed}
          placeholder={words.newValue}
          autocomplete="off"
          autocapitalize="none"
          maxLength={256}
          required
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      )}
      {point.change !== "never" && (
        <button class="command" aria-disabled={why !== ""} title={why}>
          {isBit ? words.switchTo(!view.isOn(point.name)) : words.set}
        </button>
      )}
    </form>
  );
}

export function Settings({ view, commands }: Props) {
  const { recipes } = view.catalog;
  const why = whyUnavailable(view, "setting");
  const fixedLast = (a: Point, b: Point) => Number(a.change === "never") - Number(b.change === "never");
  return (
    <section class="settings card" aria-label={words.settings}>
      {why && <p class="locked">{why}</p>}
      {recipes.length > 0 && <h2>{words.recipes}</h2>}
      {recipes.length > 0 && (
        <div class="recipes" role="group" aria-label={words.recipes}>
          {recipes.map(({ name, label }) => (
            <button
              class="command"
              aria-pressed={view.text("machine.recipe") === name}
              onClick={() => commands.give(label, "load_recipe", { name })}
            >
              {label}
            </button>
          ))}
        </div>
      )}
      <h2>{words.settings}</h2>
      {settingsOf(view)
        .sort(fixedLast)
        .map((point) => (
          <SettingRow key={point.name} view={view} commands={commands} point={point} />
        ))}
    </section>
  );
}
