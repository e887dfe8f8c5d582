"""Lights four pixels, changes the first one's red, and rests: with_pyartnet.py PROTOCOL HOST"""

import asyncio
import sys

from pyartnet import ArtNetNode, SacnNode


async def play(protocol, host):
    async with {"artnet": ArtNetNode, "sacn": SacnNode}[protocol].create(host) as node:
        channel = node.add_universe(1).add_channel(start=1, width=12)
        channel.set_values([10, 20, 30] * 4)
        await asyncio.sleep(0.3)
        channel.set_values([200, 20, 30] + [10, 20, 30] * 3)
        await asyncio.sleep(8)


asyncio.run(play(*sys.argv[1:]))
