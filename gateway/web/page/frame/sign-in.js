// The form that asks for the token.

import { isTokenRefused, signIn } from "../api/connection.js";
import { linkState } from "../state.js";
import { html } from "../ui/html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";

export function SignIn() {
  const field = useRef(/** @type {HTMLInputElement | null} */ (null));
  const isLocked = linkState.value === "locked";

  useLayoutEffect(() => {
    if (isLocked) field.current?.focus();
  }, [isLocked]);

  /** @param {SubmitEvent} event */
  function onSubmit(event) {
    event.preventDefault();
    if (!field.current) return;
    signIn(field.current.value);
    field.current.value = "";
    field.current.focus();
  }

  return html`
    <form id="sign-in" class="card sign-in" hidden=${!isLocked} onSubmit=${onSubmit}>
      <h2>Sign in</h2>
      <p>
        This gateway asks for the token that <code>web.token_file</code> or${" "}
        <code>web.token_env</code> names in its mapping.
      </p>
      <input autocomplete="username" value="pixelgate" hidden />
      <label for="token">Token</label>
      <input ref=${field} id="token" type="password" autocomplete="current-password" required />
      <p class="bad" role="alert">
        ${isTokenRefused.value && "The gateway does not accept that token."}
      </p>
      <button class="primary">Sign in</button>
    </form>`;
}
