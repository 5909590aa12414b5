import { render } from "preact";
import { App } from "./App";
import { followLanguage } from "./language";
import { followTheme } from "./theme";

followTheme();
followLanguage(() => render(<App />, document.getElementById("app")!));
