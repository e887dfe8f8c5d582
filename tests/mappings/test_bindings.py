import pytest

from mappings.errors import MappingError
from mappings.loader import load
from mappings.model.topics import Topics
from tests.support.controls import foyer, plan_of

MAPPING = """\
version: 1
inputs: {inputs}
strips:
  cove: {{part: APA102, pixels: 20, output: {{type: simulator}}}}
segments:
  left:
    strip: cove
    group: 2
    {segment}
controls:
  {controls}
scenes:
  evening: {{segments: {{left: {{on: true}}}}}}
"""
LINES = {"inputs": 2, "segment": 9, "controls": 11}


def load_with(tmp_path, inputs="{osc: {}, mqtt: {}}", segment="", controls=""):
    path = tmp_path / "foyer.yaml"
    path.write_text(MAPPING.format(inputs=inputs, segment=segment, controls=controls))
    return load(path)


@pytest.mark.parametrize(
    ("place", "text", "words"),
    [
        ("segment", "osc: [{address: fader, set: on}]", "no OSC address. Write it like /1/"),
        ("segment", "osc: [{address: /a/*, set: on}]", "which OSC reserves"),
        ("segment", "mqtt: [{topic: a/+/b, set: on}]", "wildcard. Name one topic"),
        ("segment", "mqtt: [{topic: a, set: on, field: a..b}]", "no path"),
        ("segment", "mqtt: [{topic: pixelgate/pixelgate/left/state, set: on}]", "own topics"),
        ("segment", "osc: [{address: /a}]", "no target. Add set, scene, play, stop, do or pixels."),
        ("segment", "osc: [{address: /a, set: on, scene: evening}]", "set and scene"),
        ("segment", "osc: [{address: /a, set: hue}]", "Choose from on, color"),
        ("segment", "osc: [{address: /a, pixels: 9-11}]", 'pixel 11, but segment "left" has 10'),
        ("segment", "osc: [{address: /a, pixels: 1, fade: 1s}]", "cannot fade"),
        ("segment", "osc: [{address: /a, set: on, range: [5, 5]}]", "cannot be scaled"),
        ("segment", "osc: [{address: /a, set: master}]", "Move this binding under controls."),
        ("segment", "osc: [{address: /a, set: speed, switch_on: no}]", "means nothing for speed"),
        ("controls", "osc: [{address: /a, set: toggle}]", "needs a segment"),
        ("controls", "osc: [{address: /a, set: red}]", "needs a segment"),
        ("controls", "mqtt: [{topic: a, pixels: 1}]", "needs a segment"),
        ("inputs", "{osc: {feedback: {host: localhost, port: 9000}}}", "straight back"),
        ("inputs", "{mqtt: {prefix: homeassistant}}", "Choose another prefix."),
        ("inputs", "{mqtt: {prefix: a/+}}", "wildcard"),
        ("inputs", "{mqtt: {password_env: SECRET}}", "Add username."),
        ("inputs", "{mqtt: {username: u, password_env: A, password_file: b}}", "two passwords"),
        ("inputs", "{mqtt: {tls: {key_file: k}}}", "Add cert_file."),
        ("inputs", "{mqtt: {host: 'mqtt://u:hunter2@broker'}}", "is no host"),
        ("inputs", "{mqtt: {password: hunter2}}", "use password_file or password_env"),
    ],
)
def test_a_mistake_is_reported_with_its_line_cause_and_cure(tmp_path, place, text, words):
    with pytest.raises(MappingError) as raised:
        load_with(tmp_path, **{place: text})
    (problem,) = raised.value.problems
    assert (problem.line, bool(problem.cure)) == (LINES[place], True)
    assert words in str(raised.value)
    assert "hunter2" not in str(raised.value)


def test_bindings_need_their_input(tmp_path):
    with pytest.raises(MappingError, match=r":9: these bindings need MQTT.*Add `mqtt: "):
        load_with(tmp_path, inputs="{osc: {}}", segment="mqtt: [{topic: a, set: on}]")


def test_a_broken_input_is_not_blamed_on_its_bindings(tmp_path):
    with pytest.raises(MappingError) as raised:
        load_with(
            tmp_path, inputs="{mqtt: {password_env: A}}", segment="mqtt: [{topic: a, set: on}]"
        )
    assert [problem.line for problem in raised.value.problems] == [2]


@pytest.mark.parametrize(
    ("settings", "port"),
    [
        ("tls: false", 1883),
        ("tls: Yes", 8883),
        ("tls: {ca_file: a}", 8883),
        ("tls: on, port: 7", 7),
    ],
)
def test_tls_has_its_own_default_port(tmp_path, settings, port):
    assert load_with(tmp_path, f"{{mqtt: {{{settings}}}}}").mapping.inputs.mqtt.port == port


def test_nodes_whose_topics_would_be_the_same_are_refused(tmp_path):
    strips = foyer()["strips"]
    strips = {"cove": strips["cove"] | {"node": "a b"}, "bar": strips["bar"] | {"node": "a_b"}}
    with pytest.raises(MappingError, match="too much alike") as raised:
        plan_of(tmp_path, foyer(strips=strips))
    assert len(raised.value.problems) == 1


def test_no_name_makes_two_topics_the_same():
    topics = Topics("p")
    names = ["show", "node", "status", "master", "blackout", "scene", "strip", "source", "owner"]
    stems = [topics.show("master"), topics.show("blackout")]
    for name in [*names, "set", "state", "show/master", "show/scene"]:
        stems += topics.light(name), *(topics.beside_light(name, e) for e in ("source", "owner"))
        stems += topics.scene(name), topics.strip(name)
    every = [f"{stem}/{end}" for stem in stems for end in ("set", "state")]
    every += map(topics.status, [None, *names])
    assert len(set(every)) == len(every)
