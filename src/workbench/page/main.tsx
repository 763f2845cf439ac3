import { render } from "preact";
import { App } from "./app.js";
import { Engine } from "./engine.js";

render(<App engine={new Engine()} />, document.getElementById("workbench") as HTMLElement);
