// The dashboard's entry point.
import { render } from "preact";
import "uplot/dist/uPlot.min.css";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/panel.css";
import "./styles/views.css";
import "./styles/map.css";
import { startTheme } from "./theme";
import { AuthGate } from "./views/auth-gate";

startTheme();
render(<AuthGate />, document.body);
