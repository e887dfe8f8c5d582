"""Opens a mapping that exists to the set-up page."""

from pathlib import Path

from gateway.cli.common import exit_on_bad_mapping, fail
from gateway.cli.init.phone_link import for_shell, print_links
from gateway.cli.init.tokens import make_tokens, token_files, web_settings
from gateway.editing.errors import EditError
from gateway.editing.file import Replacement, read_version
from mappings.editing import apply_edits
from mappings.editing.edits import SetEdit
from mappings.errors import UnusableError
from mappings.loader import load
from mappings.model.web import Web


def make_editable(file: Path, *, network: bool) -> None:
    """Adds what `web` lacks for that, and prints the links. The rest of the file stays as it is."""
    with exit_on_bad_mapping():
        web = load(file).mapping.web
    if not web:
        fail(f"{file} turns the dashboard off. Remove web: false, and run this again.")
    lacking = {
        key: value for key, value in web_settings(file, network=network).items() if _lacks(web, key)
    }
    opened = Web.model_validate(web.model_dump() | lacking)
    make_tokens(file, opened, in_use=token_files(file, web).values())
    if lacking:
        _add_to_web(file, lacking)
        print(f"Added {', '.join(lacking)} to {for_shell(file)}. A running gateway needs a reload.")
    print_links(file, opened)


def _lacks(web: Web, key: str) -> bool:
    if key == "bind":
        return web.bind.is_loopback
    if key == "token_file":
        return not (web.token_file or web.token_env or web.open)
    return getattr(web, key) is None


def _add_to_web(file: Path, settings: dict[str, str]) -> None:
    edits = [SetEdit(path=("web", key), value=value) for key, value in settings.items()]
    try:
        old = read_version(file)
        replacement = Replacement(file, old, old.edited(apply_edits(old.text, edits).encode()))
        try:
            replacement.write()
            replacement.commit()
        finally:
            replacement.clean_up()
    except (EditError, UnusableError) as error:
        cause = error.problem.describe(str(file)) if isinstance(error, UnusableError) else error
        lines = ", ".join(f"{key}: {value}" for key, value in settings.items())
        fail(f"{cause} Or write this under web yourself, and run this again: {lines}")
