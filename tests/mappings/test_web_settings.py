import pytest

from mappings.errors import MappingError
from mappings.loader import load

MAPPING = """\
version: 1
web: {web}
strips:
  cove: {{part: NOM61S41ICSV, pixels: 4, output: {{type: simulator}}}}
segments:
  left: {{strip: cove}}
"""


@pytest.fixture
def load_web(tmp_path):
    def load_web(web):
        (path := tmp_path / "foyer.yaml").write_text(MAPPING.format(web=web))
        return load(path).mapping.web

    return load_web


def test_by_default_only_this_machine_is_served(load_web):
    assert str(load_web("true").bind) == "127.0.0.1"


@pytest.mark.parametrize("way", ["token_file: token", "token_env: TOKEN", "open: true"])
def test_the_network_is_served_with_a_token_or_outright_consent(load_web, way):
    assert load_web(f"{{bind: 0.0.0.0, {way}}}").bind.is_unspecified


@pytest.mark.parametrize(
    ("web", "words"),
    [
        ("{bind: 0.0.0.0}", "Add token_file or token_env, or write open: true"),
        ("{bind: 10.0.0.5, open: false, allow: 10.0.0.0/24}", "anyone on the network"),
        ("{open: true, token_env: TOKEN}", "both token_env and open"),
        ("{hosts: 'lights.lan:8080'}", "without a port"),
        ("{token: secret-of-the-house}", "use token_file or token_env"),
    ],
)
def test_unsafe_or_unclear_settings_are_reported_with_their_line(load_web, web, words):
    with pytest.raises(MappingError, match=rf"foyer\.yaml:2: .*{words}") as caught:
        load_web(web)
    assert "secret-of-the-house" not in str(caught.value)
