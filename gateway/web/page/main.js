// Starts the dashboard: draws it, follows the address bar, and connects to the gateway.

import { connect, offerToken } from "./api/connection.js";
import { tokenInAddress } from "./api/token-format.js";
import { App } from "./frame/app.js";
import { tab } from "./frame/tabs.js";
import { guardDoubleTaps } from "./ui/double-tap.js";
import { h } from "./ui/html.js";
import { render } from "./vendor/preact.js";

/** After its "#", the address names a tab or carries a token. */
function followAddress() {
  const offered = tokenInAddress();
  if (offered !== null) {
    history.replaceState(null, "", location.pathname);
    offerToken(offered);
  }
  tab.value = location.hash.slice(1);
}

addEventListener("hashchange", followAddress);
followAddress();
connect();
guardDoubleTaps();
render(h(App, {}), document.body);
