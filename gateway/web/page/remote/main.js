// Starts a remote: the staff's page of buttons and dimmers.

import { h } from "../ui/html.js";
import { render } from "../vendor/preact.js";
import { connect } from "./link.js";
import { Remote } from "./view.js";

const name = decodeURIComponent(location.pathname.split("/").at(-1) ?? "");
document.title = name;

addEventListener("hashchange", connect);
document.addEventListener("visibilitychange", connect);
connect();
render(h(Remote, { name }), document.body);
