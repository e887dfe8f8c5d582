// The Set-up tab's way in. The rest of this folder is loaded only when the edit token opens it.

import { request } from "../../api/requests.js";
import { token } from "../../api/token.js";
import { layoutCount } from "../../state.js";
import { h, html } from "../../ui/html.js";
import { useModule } from "../../ui/on-demand.js";
import { useEffect, useState } from "../../vendor/hooks.js";

/** @typedef {{role: string, editable: boolean, read_only: string | null}} Access */

const load = () => import("./view.js");

/** What this page's token may do. Null until the gateway has said. */
export function useAccess() {
  const [access, setAccess] = useState(/** @type {Access | null} */ (null));
  const asOf = `${layoutCount.value} ${token.value}`; // a reload may change the tokens
  useEffect(() => {
    let wanted = asOf;
    request("/dashboard/access")
      .then((response) => (response.ok ? response.json() : null))
      .then((answer) => wanted && answer && setAccess(answer))
      .catch(() => {}); // the link's own state tells of that
    return () => {
      wanted = "";
    };
  }, [asOf]);
  return access;
}

/**
 * @param {import("../../frame/tabs.js").ViewProps & {address: string, access: Access | null}} props
 */
export function SetupView({ status, rig, hidden, address, access }) {
  const mayEdit = access?.role === "edit";
  const { module, standIn } = useModule(mayEdit && !hidden ? load : null);
  const isFresh = mayEdit && address === "" && rig.strips.length === 0;
  useEffect(() => {
    if (isFresh) location.replace("#setup/add");
  }, [isFresh]);

  function body() {
    if (!access) return null;
    if (!mayEdit) return html`<p class="card">${howToOpen(access)}</p>`;
    const props = { address, readOnly: access.read_only, rig, status };
    return module ? h(module.SetupScreens, props) : standIn;
  }

  return html`<div id="setup-view" class="stack" hidden=${hidden}>${!hidden && body()}</div>`;
}

/** @param {Access} access */
const howToOpen = ({ editable }) =>
  editable
    ? "Set-up needs the edit token: open the link or the QR code that the installer printed."
    : "To set this gateway up from here, name an edit_token_file under web in its mapping.";
