"""Puts a recording's frames into the order of the wire."""

import numpy as np

from mappings.compiling.channels import ChannelLayout
from mappings.plan import Index, Plan


def wired_channels(plan: Plan, seen: ChannelLayout, wired: ChannelLayout) -> Index:
    """For each channel in wire order, the one of a sender's frame that it shows.

    Another node's LEDs get the channel after that frame's last.
    """
    table = np.full(wired.channels, seen.channels)
    for name in wired.places.keys() & plan.segments.keys():
        source, target = seen.places[name], wired.places[name]
        colours = np.arange(source.per_pixel)
        for placement in plan.segments[name].placements:
            pixels = wired.wires[name].pixels(placement.strip, placement.leds)
            own = target.first + pixels[:, None] * target.per_pixel + colours
            table[own] = source.first + placement.pixels[:, None] * source.per_pixel + colours
    return table
