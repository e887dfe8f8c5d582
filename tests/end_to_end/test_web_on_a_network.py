import pytest

from tests.support.hosts import OWN_ADDRESS

TOKEN = "correct-horse-battery"


@pytest.mark.private_net
def test_on_a_network_only_allowed_hosts_with_the_token_get_in(gateway, lan):
    phone, stranger = lan.add(), lan.add()
    web = {"bind": OWN_ADDRESS, "token_env": "TOKEN", "allow": phone.address}
    strips = {"cove": {"part": "NOM61S41ICSV", "pixels": 1}}
    running = gateway({"web": web, "strips": strips}, env={"TOKEN": TOKEN})
    bearer = {"Authorization": f"Bearer {TOKEN}"}

    with stranger.inside(), pytest.raises(ConnectionError):
        running.get("/api/status", headers=bearer)
    with phone.inside():
        assert running.get("/api/status").status == 401
        status = running.get("/api/status", headers=bearer).json()
    assert status["inputs"]["web"]["dropped"] == {"not_allowed": 2}
