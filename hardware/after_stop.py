"""Opens the relays that a dead gateway left closed. The service runs this after every stop.

A Pi's kernel goes on driving a line whose owner has died. The lines are read from the files that
the gateway left for this, since the mapping may have been edited after it was loaded.
"""

import sys

from hardware.errors import HardwareError
from hardware.power.relay import RelayLine, noted_relays


def main() -> int:
    failed = False
    for relay in noted_relays():
        try:
            RelayLine(relay).close()
        except HardwareError as error:
            print(error, file=sys.stderr)
            failed = True
        else:
            print(f"Opened the relay that was left on GPIO {relay.gpio} of {relay.chip}.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
