import { useState } from "preact/hooks";
import type { Commands } from "../commands";
import { rangeText, settingText, unitOf } from "../format";
import { Reading } from "../panels/Reading";
import { whyBarred, whyUnavailable } from "../panels/unavailable";
import type { Point, Recipe } from "../protocol";
import type { View } from "../view";
import { words } from "../words";

interface Props {
  view: View;
  commands: Commands;
}

function settingsOf(view: View): Point[] {
  return view.catalog.points.filter((point) => point.kind === "setting");
}

/** Why this setting can't be changed now, or nothing. */
function whyLocked(view: View, commands: Commands, point: Point): string {
  if (point.change === "never") return words.fixedSetting;
  const free = point.change === "any_time" && view.isOn("machine.remote");
  return free ? whyBarred(view, commands) : whyUnavailable(view, commands, "setting");
}

function CurrentRecipe({ view }: { view: View }) {
  const recipe = view.catalog.recipes.find(({ name }) => name === view.text("machine.recipe"));
  return <span {...view.marks("machine.recipe")}>{recipe?.label ?? words.noRecipe}</span>;
}

export function SettingsSwitch({ view, open }: { view: View; open: () => void }) {
  if (settingsOf(view).length === 0) return null;
  return (
    <button class="settings-switch card" onClick={open}>
      <b>{words.settings}</b>
      {view.catalog.recipes.length > 0 && <CurrentRecipe view={view} />}
    </button>
  );
}

function SettingRow({ view, commands, point }: Props & { point: Point }) {
  const [typed, setTyped] = useState("");
  const why = whyLocked(view, commands, point);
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
        <small id={`setting-${point.name}-why`}>
          {[point.change !== "never" && rangeText(point), why].filter(Boolean).join(" · ")}
        </small>
      </label>
      <Reading view={view} name={point.name} text={`${settingText(point, view.value(point.name))} ${unitOf(point)}`} />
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
        <button class="command" aria-disabled={why !== ""} aria-describedby={`setting-${point.name}-why`}>
          {isBit ? words.switchTo(!view.isOn(point.name)) : words.set}
        </button>
      )}
    </form>
  );
}

function RecipeCard({ view, commands, recipe }: Props & { recipe: Recipe }) {
  const { name, label, values } = recipe;
  const points = Object.keys(values).flatMap((setting) => view.point(setting) ?? []);
  const why = points.map((point) => whyLocked(view, commands, point)).find(Boolean) ?? "";
  return (
    <li>
      <button
        class="command"
        aria-pressed={view.text("machine.recipe") === name}
        aria-disabled={why !== ""}
        aria-describedby={`recipe-${name}-why`}
        onClick={() => (why ? commands.refuse(label, why) : commands.give(label, "load_recipe", { name }))}
      >
        {label}
      </button>
      <small id={`recipe-${name}-why`}>{why}</small>
      <dl>
        {points.map((point) => (
          <div>
            <dt>{point.label}</dt>
            <dd>
              {settingText(point, values[point.name] ?? null)} {unitOf(point)}
            </dd>
          </div>
        ))}
      </dl>
    </li>
  );
}

export function Settings({ view, commands }: Props) {
  const { recipes } = view.catalog;
  const fixedLast = (a: Point, b: Point) => Number(a.change === "never") - Number(b.change === "never");
  const settings = settingsOf(view).sort(fixedLast);
  if (settings.length === 0) return <p class="screen card empty">{words.noSettings}</p>;
  return (
    <div class="screen setup">
      {recipes.length > 0 && (
        <section class="recipes card" aria-label={words.recipes}>
          <h2>
            {words.recipes} <CurrentRecipe view={view} />
          </h2>
          <ul>
            {recipes.map((recipe) => (
              <RecipeCard key={recipe.name} view={view} commands={commands} recipe={recipe} />
            ))}
          </ul>
        </section>
      )}
      <section class="settings card" aria-label={words.settings} tabIndex={0}>
        <h2>{words.settings}</h2>
        {settings.map((point) => (
          <SettingRow key={point.name} view={view} commands={commands} point={point} />
        ))}
      </section>
    </div>
  );
}
