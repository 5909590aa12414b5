import { render } from "preact";
import { App } from "./App";
import { followTheme } from "./theme";

followTheme();
render(<App />, document.getElementById("app")!);
