import grp
import os
import re
import subprocess
from dataclasses import replace
from ipaddress import IPv4Interface
from pathlib import Path

import pytest

from gateway.cli.doctor.storage import web_token
from hardware.machine import Machine
from hardware.parts import built_in_parts
from mappings.loader import load
from tests.support.cli import pixelgate
from tests.support.programs import need


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new.yaml"


@pytest.mark.parametrize("part", built_in_parts())
def test_what_it_writes_passes_check_for_every_part(path, part):
    assert pixelgate("init", path, "--part", part).exit_code == 0
    plan = load(path)
    assert (plan.strips["main"].part.name, plan.warnings) == (part, ())
    colours = set(plan.strips["main"].order) - set("AX")  # no mode has a channel for amber
    assert plan.segments["all"].patches[0].slots.shape[1] == len(colours)


@pytest.mark.parametrize(("protocol", "first"), [("sacn", 1), ("artnet", 0)])
def test_the_default_universe_is_the_protocols_first(path, protocol, first):
    pixelgate("init", path, "--protocol", protocol)
    assert load(path).universes(protocol) == [first]


def test_flags_reach_the_mapping(path):
    flags = ["--pixels", 200, "--output", "WS281X", "--protocol", "artnet", "--universe", "0:1:0"]
    pixelgate("init", path, *flags, "--max-current", "2,5 A", "--mqtt", "broker.lan")
    plan = load(path)
    assert (plan.strips["main"].output.type, plan.strips["main"].max_current_ma) == ("ws281x", 2500)
    assert (plan.universes("artnet"), plan.mapping.inputs.mqtt.host) == ([16, 17], "broker.lan")


@pytest.mark.parametrize("name", ["Café #1: {bar}", 'a "b" \\ 100%', "null", "*x", "😀", "010"])
def test_any_name_survives(path, name):
    pixelgate("init", path, "--name", name)
    assert load(path).mapping.name == name


def test_no_is_not_taken_for_a_brokers_name(path):
    pixelgate("init", path, "--mqtt", "No", "--max-current", "no")
    assert load(path).mapping.inputs.mqtt is None


def test_the_commented_lines_work_when_they_are_switched_on(path):
    pixelgate("init", path)
    text = path.read_text()
    for key in "osc", "mqtt", "max_current":
        text = text.replace(f"# {key}:", f"{key}:")
    path.write_text(text)
    plan = load(path)
    assert (plan.mapping.inputs.osc.port, plan.strips["main"].max_current_ma) == (9000, 4000)


def test_a_file_is_replaced_only_with_force_and_only_by_a_good_one(path):
    path.write_text("mine")
    assert pixelgate("init", path).exit_code == 1
    assert pixelgate("init", path, "--force", "--pixels", 0).exit_code == 2
    assert path.read_text() == "mine"
    assert pixelgate("init", path, "--force").exit_code == 0
    assert load(path).strips


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--part", "WS2182B"], 'Did you mean "WS2812B"?'),
        (["--protocol", "art-net"], 'Did you mean "artnet"?'),
        (["--part", "APA102", "--output", "ws281x"], "needs a clock line"),
        (["--max-current", "4"], "with its unit"),
        (["--name", "a\nb"], "control character"),
    ],
)
def test_a_bad_flag_is_explained_and_nothing_is_written(path, flags, said):
    result = pixelgate("init", path, *flags)
    assert (result.exit_code, path.exists()) == (2, False)
    assert said in result.stderr


def test_a_bad_answer_is_asked_again_and_a_flag_is_not_asked(path, monkeypatch):
    monkeypatch.setattr("gateway.cli.init._someone_can_answer", lambda: True)
    answers = ["APA120", "apa102", "many", "144", "", "", "ddp", ""]
    result = pixelgate("init", path, "--name", "Bar", typed="\n".join(answers) + "\n")
    plan = load(path)
    assert 'Did you mean "APA102"?' in result.stderr
    assert (plan.title, plan.strips["main"].pixels, len(plan.patches("ddp"))) == ("Bar", 144, 1)


def test_short_art_net_packets_keep_the_other_slots(path):
    pixelgate("init", path, "--protocol", "artnet")
    assert load(path).mapping.inputs.artnet.short_packets == "keep"


@pytest.fixture
def on_a_network(monkeypatch):
    network = "eth0", IPv4Interface("192.0.2.7/24")
    monkeypatch.setattr("gateway.cli.init.phone_link.network_on", lambda _: network)


def test_the_dashboard_stays_on_this_machine_unless_asked(path):
    pixelgate("init", path)
    assert (str(load(path).mapping.web.bind), list(path.parent.iterdir())) == ("127.0.0.1", [path])


@pytest.mark.usefixtures("on_a_network")
def test_a_yes_opens_the_dashboard_with_a_private_token(path, monkeypatch):
    monkeypatch.setattr("gateway.cli.init._someone_can_answer", lambda: True)
    monkeypatch.setattr("gateway.cli.init.tokens.SERVICE", "no such group")
    result = pixelgate("init", path, typed="\n" * 8 + "y\n")
    plan = load(path)
    file = plan.resolve(plan.mapping.web.token_file)
    assert (str(plan.mapping.web.bind), file.stat().st_mode & 0o777) == ("0.0.0.0", 0o600)
    assert f"http://192.0.2.7:8080/#token={file.read_text()}" in result.stdout


@pytest.mark.usefixtures("on_a_network")
def test_the_services_group_may_read_the_token(path, monkeypatch):
    monkeypatch.setattr("gateway.cli.init.tokens.SERVICE", grp.getgrgid(os.getgid()).gr_name)
    pixelgate("init", path, "--network")
    assert path.with_suffix(".token").stat().st_mode & 0o777 == 0o640


@pytest.mark.usefixtures("on_a_network")
def test_an_earlier_token_is_kept_and_another_file_is_left_alone(path):
    (file := path.with_suffix(".token")).write_text("an earlier token\n")
    assert "#token=an%20earlier%20token" in pixelgate("init", path, "--network").stdout
    assert file.stat().st_mode & 0o007 == 0
    file.write_text("notes")
    assert pixelgate("init", path, "--network", "--force").exit_code == 1
    assert file.read_text() == "notes"


@pytest.mark.usefixtures("on_a_network")
def test_zbar_reads_the_link_from_the_qr_code(path):
    output = pixelgate("init", path, "--network").stdout
    lines = [line for line in output.splitlines() if line.startswith("█")]
    rows = [[each in lit for each in line] for line in lines for lit in ("▀█", "▄█")]
    pixels = bytes(255 * lit for row in rows for _ in range(4) for lit in row for _ in range(4))
    header = f"P5 {4 * len(rows[0])} {4 * len(rows)} 255\n".encode()
    (image := path.with_suffix(".pgm")).write_bytes(header + pixels)
    command = [need("zbarimg"), "--quiet", "--raw", "--nodbus", image]
    assert subprocess.check_output(command, text=True).strip() == re.search(r"http\S+", output)[0]


def links_in(output):
    return re.findall(r"http\S+", output)


def token_of(path, key):
    plan = load(path)
    return plan.resolve(getattr(plan.mapping.web, key)).read_text().strip()


@pytest.mark.usefixtures("on_a_network")
@pytest.mark.parametrize("flag", ["--network", "--browser"])
def test_the_first_link_sets_it_up_and_the_second_only_controls(path, flag):
    links = links_in(pixelgate("init", path, flag).stdout)
    tokens = token_of(path, "edit_token_file"), token_of(path, "token_file")
    assert links == [f"http://192.0.2.7:8080/#token={each}" for each in tokens]
    assert len(set(tokens)) == 2


def test_the_browser_gets_a_mapping_with_no_strips_unless_a_flag_gives_one(path):
    pixelgate("init", path, "--browser", "--name", "Bar", "--mqtt", "127.0.0.1")
    assert (load(path).title, load(path).strips) == ("Bar", {})
    pixelgate("init", path, "--browser", "--force", "--pixels", 5)
    assert load(path).strips["main"].pixels == 5


def test_tokens_go_into_a_secrets_folder_if_there_is_one(path):
    (folder := path.with_name("secrets")).mkdir()
    pixelgate("init", path, "--browser")
    assert sorted(each.name for each in folder.iterdir()) == ["new.edit-token", "new.token"]


def test_the_installers_mapping_is_replaced_without_force_until_it_is_changed(path):
    links = links_in(pixelgate("init", path, "--browser").stdout)
    blank = path.read_text()
    result = pixelgate("init", path, "--network")
    assert (links_in(result.stdout), list(load(path).strips)) == (links, ["main"])
    path.write_text(f"{blank}# mine\n")
    assert pixelgate("init", path, "--network").exit_code == 1


STRIP = "strips: {a: {part: APA102, pixels: 1, output: spi}}  # mine\r\n"


@pytest.mark.usefixtures("on_a_network")
@pytest.mark.parametrize(
    ("web", "flags", "page", "keys"),
    [
        ("", [], "127.0.0.1:8080", set()),
        ("web: true\r\n", [], "127.0.0.1:8080", set()),
        ("web: {port: 81}\r\n", ["--network"], "192.0.2.7:81", {"port", "bind", "token_file"}),
        ("web: {bind: 10.0.0.2, open: yes}\r\n", ["--network"], "10.0.0.2:8080", {"bind", "open"}),
    ],
)
def test_a_mapping_that_exists_gains_an_edit_token_and_no_other_way_in(
    path, web, flags, page, keys
):
    path.write_bytes(f"version: 1\r\n{STRIP}{web}".encode())
    first = links_in(pixelgate("init", path, "--browser", *flags).stdout)
    assert first[0] == f"http://{page}/#token={token_of(path, 'edit_token_file')}"
    assert load(path).mapping.web.model_fields_set == keys | {"edit_token_file"}
    assert (opened := path.read_bytes()).startswith(f"version: 1\r\n{STRIP}".encode())
    assert links_in(pixelgate("init", path, "--browser", *flags).stdout) == first
    assert path.read_bytes() == opened


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{STRIP}web: false", "Remove web: false"),
        ("strips: 3", "new.yaml:2"),
        (f"{STRIP}x-web: &w {{port: 81}}\nweb: *w", "edit_token_file: new.edit-token"),
    ],
)
def test_a_mapping_that_cannot_be_opened_is_left_as_it_is(path, text, said):
    path.write_bytes(before := f"version: 1\n{text}".encode())
    result = pixelgate("init", path, "--browser")
    assert (result.exit_code != 0, said in result.stderr, path.read_bytes()) == (True, True, before)


def test_a_token_that_a_gateway_reads_keeps_its_mode(path):
    path.write_text(f"version: 1\n{STRIP}web: {{token_file: token}}")
    (file := path.with_name("token")).write_text("an earlier token")
    file.chmod(0o644)
    assert "#token=an%20earlier%20token" in pixelgate("init", path, "--browser").stdout
    assert file.stat().st_mode & 0o777 == 0o644


def test_the_doctor_does_not_repeat_a_token_that_was_written_as_its_file(path):
    token = "9f86d081884c7d659a2feaa0c55ad015"
    pixelgate("init", path)
    plan = load(path)
    web = plan.mapping.web.model_copy(update={"token_file": Path(token)})
    plan = replace(plan, mapping=plan.mapping.model_copy(update={"web": web}))
    (check,) = web_token(Machine(), plan)
    assert (token in repr(check), "not the token itself" in repr(check)) == (False, True)
