"""Does to a mapping what its messages say, going by their words alone, as a reader would."""

import json
import re

from ruamel.yaml import YAML

from mappings.errors import MappingError
from mappings.loader import load


def parsed(text):
    return YAML(typ="safe", pure=True).load(text)


def outcome(path, data):
    """The plan, if there is one, and every error and warning."""
    path.write_text(json.dumps(data, indent=1))
    try:
        plan = load(path)
    except MappingError as error:
        return None, error.problems
    return plan, plan.warnings


def apply(problem, data):
    holder, key = data, problem.key[-1]
    for step in problem.key[:-1]:
        holder = holder[step]
    for pattern, edit in _EDITS:
        if match := re.search(pattern, problem.cure):
            return edit(data, holder, key, problem, *match.groups())
    raise AssertionError(f"this cannot be followed to the letter: {problem.cure}")


def _meant(data, holder, key, problem, word):
    if problem.cause.startswith("unknown key"):
        holder[word] = holder.pop(key)
    else:
        holder[key] = word


def _value(data, holder, key, problem, value):
    holder[key] = parsed(value)


def _write(data, holder, key, problem, pair):
    holder.update(parsed(pair))


def _replace(data, holder, key, problem, pair):
    del holder[key]
    holder.update(parsed(f"{{{pair}}}"))


def _remove(data, holder, key, problem):
    del holder[key]


def _lower_all(data, holder, key, problem, strip):
    for segment in data["segments"].values():
        if segment["strip"] == strip:
            segment["offset"] -= 1


def _address(data, holder, key, problem, universe, address):
    holder.update(universe=int(universe), address=int(address))


def _follow(data, holder, key, problem, name):
    patch = holder[key] if isinstance(holder[key], dict) else holder
    for each in "universe", "address", "offset":
        patch.pop(each, None)
    patch["follows"] = name


def _offsets(data, holder, key, problem, listed):
    section, _, block, *_ = problem.key
    for offset, name in re.findall(r'(\d+) for "(.+?)"', listed):
        data[section][name][block]["offset"] = int(offset)


_EDITS = [
    (r'Did you mean "(.+?)"\?', _meant),
    (r"follows: (\w+) in (?:their )?place", _follow),
    (r"that is universe (\d+), address (\d+)", _address),
    (r"Write (\w+: .+?) in its place", _replace),
    (r"[Ww]rite (\w+: [\w-]+)\.", _write),
    (r'Lower every offset on strip "(.+)" by 1', _lower_all),
    (r"Set offset to (.+ for .+)\.", _offsets),
    (r"(?:Lower \w+ to|Set offset to|mireds, write|of 255 is|percentage like) (\d+%?)", _value),
    (r"colours and voltage: (\S+)", _value),
    (r"^Write (rgbw?|cw)\.", _value),
    (r"^Remove it", _remove),
]
