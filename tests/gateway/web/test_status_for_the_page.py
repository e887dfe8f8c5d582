"""What the API tells of mixed zones, of inputs that are off, and of a scene's or a clip's users."""

from mappings.model.mapping import Mapping
from mappings.model.uses import users_by_name
from tests.support.clips import counting


async def test_a_zone_tells_in_what_its_members_differ(start):
    site = await start(zones={"cove": ["left", "right"]})
    await site.post("/api/look", {"segment": "cove", "color": "red"})
    assert (await site.status())["mixed"] == {}
    await site.post("/api/look", {"segment": "left", "brightness": 0.5})
    assert (await site.status())["mixed"] == {"cove": ["brightness"]}
    site.hear_sacn(2, [9] * 6)
    assert (await site.status())["mixed"] == {"cove": ["brightness", "owner"]}


async def test_only_the_inputs_that_run_are_listening(site):
    assert (await site.status())["listening"] == ["sacn", "web"]
    site.write(segments={"bar": {"strip": "bar"}})
    await site.post("/api/reload")
    assert (await site.status())["listening"] == ["web"]


async def test_a_failed_reload_does_not_call_a_saved_scene_missing(site):
    await site.post("/api/save-scene", {"name": "late"})
    site.write(schedule=[{"at": "18:30", "scene": "late"}], zones={"cove": ["nowhere"]})
    error = (await (await site.post("/api/reload")).json())["error"]
    assert ('"nowhere"' in error, '"late"' in error) == (True, False)


async def test_scenes_and_clips_are_listed_with_their_users(start, tmp_path):
    site = await start(
        playlists={"night": {"steps": ["late", {"scene": "late", "for": "1min"}, "late"]}},
        schedule=[{"at": "18:30", "scene": "late"}, {"at": "23:00", "play": "night"}],
    )
    await site.post("/api/save-scene", {"name": "late"})
    counting(file := tmp_path / "late.fseq")
    await site.ask("PUT", "/api/clips/late", data=file.read_bytes())

    async def users(kind):
        listed = (await (await site.get(f"/api/{kind}")).json())[kind]
        return {each["name"]: each["used_by"] for each in listed}

    night = 'the playlist "night"'
    assert await users("scenes") == {"evening": [], "late": [night, "the schedule at 18:30"]}
    assert await users("clips") == {"late": [night]}


def test_every_kind_of_user_is_named():
    both = {"do": [{"scene": "late"}, {"play": {"name": "party"}}]}
    lists = {"scenes": ["late"], "play": ["party"]}
    controls = {
        "osc": [{"address": "/go"} | both],
        "mqtt": [{"topic": "door/open"} | both],
        "gpio": [{"gpio": 5} | both],
    }
    mapping = {
        "version": 1,
        "web": {"remotes": {"bar": {"token_file": "staff"} | lists}},
        "strips": {},
        "segments": {"scene": {"strip": "play", "osc": [{"address": "/mine"} | both]}},
        "schedule": [{"at": "sunset"} | both],
        "cues": [{"at": "01:00:10:00"} | both],
        "controls": controls | lists,
    }
    common = {
        *('the remote "bar"', "the schedule at sunset", "the cue at 01:00:10:00"),
        *("the OSC binding /go", "the OSC binding /mine", "the MQTT binding door/open"),
        "the button on GPIO 5",
    }
    found = users_by_name(Mapping.model_validate(mapping))
    assert {used: set(users) for used, users in found.items()} == {
        ("scene", "late"): common | {"controls.scenes"},
        ("play", "party"): common | {"controls.play"},
    }
