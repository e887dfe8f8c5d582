import pytest
from pydantic import ValidationError

from hardware.encoders.spi_code import derive_code, pi_clocks_hz
from hardware.parts import Part, built_in_parts, find_part

PULSES = {
    "t0h_ns": ["200", "400"],
    "t0l_ns": ["800", "1100"],
    "t1h_ns": ["600", "1000"],
    "t1l_ns": ["200", "700"],
    "reset_us": "80",
}
CLOCK = {"max_clock_hz": "4 MHz"}


def test_the_datasheet_parts_come_first_with_their_figures():
    facts = [
        (name, part.order, part.channel_ma, part.idle_ma, part.sleep and part.sleep.current_ma)
        for name, part in built_in_parts().items()
    ]
    assert facts[:5] == [
        ("NOM61S41ICSV", "BGR", 20, 1.5, 0.001),
        ("LG-4516FRGB-T20A-A02", "BGR", 20, 1.5, 0.001),
        ("4516-TYPE102", "BGR", 20, 2, 0.005),
        ("NOM50S20ICSV", "GRB", 12, 0.5, None),
        ("NOM68S53ICSV", "GRB", 12, 0.25, None),
    ]
    assert not any(sleep for *_, sleep in facts[5:])


@pytest.mark.parametrize("part", built_in_parts().values(), ids=built_in_parts())
def test_every_profile_names_its_source_and_assumes_only_real_figures(part):
    wire = part.clocked or part.single_wire
    assert part.source
    assert set(part.assumed) <= {*Part.model_fields, *type(wire).model_fields}
    assert all(find_part(name) is part for name in (part.name, *part.aliases))


@pytest.mark.parametrize("name", ["nom61s41icsv", "N0M61S41ICSV", " n0m61s41Icsv "])
def test_names_match_in_any_case_and_with_a_zero(name):
    assert find_part(name).name == "NOM61S41ICSV"


def test_a_users_part_wins_over_ours():
    mine = Part.model_validate({"order": "rgb", "aliases": ["dotstar"], "clocked": CLOCK})
    assert find_part("APA102", {"apa102": mine}) is mine
    assert find_part("DotStar", {"other": mine}) is mine
    assert find_part("nothing", {"other": mine}) is None


def test_a_profile_is_read_from_text_and_owns_up_to_its_defaults():
    part = Part.model_validate({"order": "grbw", "channel_ma": "18 mA", "single_wire": PULSES})
    assert (part.order, part.channel_ma, part.assumed) == ("GRBW", 18, ("idle_ma",))
    assert part.single_wire.t0h_ns == (200, 400)


def test_a_slow_part_defaults_to_its_own_limit():
    assert Part.model_validate({"order": "RGB", "clocked": CLOCK}).clocked.usual_clock_hz == 4e6


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({}, "either clocked or single-wire"),
        ({"clocked": CLOCK, "single_wire": PULSES}, "either clocked or single-wire"),
        ({"clocked": CLOCK, "order": "RGG"}, "not a colour order"),
        ({"clocked": CLOCK, "order": "RGBW"}, "holds three colours"),
        ({"clocked": CLOCK | {"format": "HD108", "sleep": {}}}, "no sleep command"),
        ({"clocked": CLOCK | {"format": "ws2801", "start_zeros": "32"}}, "Remove start_zeros"),
        ({"clocked": CLOCK | {"clock_hz": "5 MHz"}}, "above max_clock_hz"),
        ({"clocked": CLOCK | {"end_ones": "4"}}, "multiple of 8"),
        ({"single_wire": PULSES | {"t0h_ns": ["400", "200"]}}, "ends before it begins"),
        ({"single_wire": PULSES | {"t0h_ns": ["200", "700"]}}, "read as a 1"),
    ],
)
def test_an_impossible_profile_is_explained(fields, complaint):
    with pytest.raises(ValidationError, match=complaint):
        Part.model_validate({"order": "RGB"} | fields)


@pytest.mark.parametrize(
    ("name", "one", "margin_ns"),
    [("NOM50S20ICSV", "1110", 90), ("NOM68S53ICSV", "1110", 40), ("SK6812", "1100", 90)],
)
def test_the_derived_code_and_its_margin(name, one, margin_ns):
    # The worst case is a 250 MHz core: 320 ns a bit, so a T1H of 960 ns or a T0L of 960 ns.
    code = derive_code(find_part(name).single_wire)
    assert (code.zero, code.one, code.clock_hz, code.margin_ns) == ("1000", one, 3.2e6, margin_ns)


def test_a_pi_rounds_the_clock_down_to_an_even_divider():
    assert pi_clocks_hz(3_200_000) == [200e6 / 64, 250e6 / 80, 400e6 / 126, 500e6 / 158]


def test_a_given_clock_gets_the_code_that_fits_it():
    code = derive_code(find_part("NOM68S53ICSV").single_wire, 6_250_000)
    assert code.margin_ns > 0
    assert len(code.zero) == 8  # 1280 ns; seven bits would be under the 1200 ns period


def test_a_400_khz_part_gets_a_slower_clock():
    slow = {"t0h_ns": [350, 650], "t0l_ns": [1850, 2150], "t1h_ns": [1050, 1350]}
    slow |= {"t1l_ns": [1150, 1450], "reset_us": 50}
    code = derive_code(Part.model_validate({"order": "RGB", "single_wire": slow}).single_wire)
    assert code.margin_ns > 0
    assert 2200 <= len(code.zero) * 1e9 / code.clock_hz <= 2800


def test_every_profile_gives_its_volts_and_a_users_part_need_not():
    assert all(part.volts for part in built_in_parts().values())
    assert find_part("WS2815 12V").volts == (12,)
    assert find_part("WS2815 5V") is None
    mine = Part.model_validate({"order": "RGB", "clocked": CLOCK})
    assert find_part("WS2815 24V", {"WS2815": mine}) is mine


@pytest.mark.parametrize(("written", "volts"), [(5, (5,)), ("12 V", (12,)), ([5, "24v"], (5, 24))])
def test_volts_are_read_as_people_write_them(written, volts):
    assert Part.model_validate({"order": "RGB", "clocked": CLOCK, "volts": written}).volts == volts
