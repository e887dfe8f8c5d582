"""Tokens for a gateway that can be edited: `start(web=editable(tmp_path))`."""

CONTROL_TOKEN, EDIT_TOKEN = "the-ordinary-token", "the-token-that-edits"
STAFF_TOKEN = "the-token-of-the-staff"


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


CONTROL, EDIT, STAFF = map(bearer, (CONTROL_TOKEN, EDIT_TOKEN, STAFF_TOKEN))


def editable(folder, **remote):
    """Writes the token files, and gives the `web` block. Any lists make the remote "bar"."""
    tokens = {"token": CONTROL_TOKEN, "edit-token": EDIT_TOKEN, "staff-token": STAFF_TOKEN}
    folder.mkdir(parents=True, exist_ok=True)
    for name, token in tokens.items():
        (folder / name).write_text(f"{token}\n")
    web = {"token_file": str(folder / "token"), "edit_token_file": str(folder / "edit-token")}
    if remote:
        web["remotes"] = {"bar": {"token_file": str(folder / "staff-token"), **remote}}
    return web
