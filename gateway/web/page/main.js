// Starts the dashboard: draws it, follows the address bar, and connects to the gateway.

import { connect, signIn } from "./api/connection.js";
import { App } from "./frame/app.js";
import { tab } from "./frame/tabs.js";
import { h } from "./ui/html.js";
import { render } from "./vendor/preact.js";

/** After its "#", which a browser never sends, the address names a tab or carries the token. */
function followAddress() {
  if (location.hash.startsWith("#token=")) {
    const fields = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));
    history.replaceState(null, "", location.pathname);
    signIn(fields.get("token") ?? "");
  }
  tab.value = location.hash.slice(1);
}

addEventListener("hashchange", followAddress);
followAddress();
connect();
render(h(App, {}), document.body);
