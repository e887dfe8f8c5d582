"""Has LedFx light 500 pixels in magenta: with_ledfx.py DEVICE_TYPE HOST"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

SETTINGS = {
    "ddp": {"port": 4048},
    "e131": {"universe": 1},
    "artnet": {"universe": 1, "packet_size": 510},
}


def ask(path, body=None):
    request = Request(f"http://127.0.0.1:8888/api/{path}", body and json.dumps(body).encode())
    with build_opener(ProxyHandler({})).open(request, timeout=20) as answer:
        return json.load(answer)


def wait_for_start():
    for _ in range(300):
        try:
            return ask("info")
        except OSError:
            time.sleep(0.2)
    sys.exit("LedFx did not start")


def play(kind, host):
    config = {"name": "wall", "ip_address": host, "pixel_count": 500, "refresh_rate": 10}
    print(ask("devices", {"type": kind, "config": config | SETTINGS[kind]}))
    print(ask("virtuals/wall/effects", {"type": "singleColor", "config": {"color": "#ff00ff"}}))
    time.sleep(1.5)


with tempfile.TemporaryDirectory() as folder:
    options = ["--offline", "--no-tray", "--host", "127.0.0.1", "--config", folder]
    with subprocess.Popen([Path(sys.executable).with_name("ledfx"), *options]) as ledfx:
        try:
            wait_for_start()
            play(*sys.argv[1:])
        finally:
            ledfx.kill()
