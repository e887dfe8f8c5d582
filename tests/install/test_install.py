"""Installs the project as users do, and runs it outside the checkout: `make test-install`."""

import os
import re
import shutil
import subprocess
import sys
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from tests.support.private_net import SCRIPT
from tests.support.programs import need
from tests.support.waiting import eventually

ROOT = Path(__file__).parents[2]
PINNED = ["--constraint", ROOT / "constraints.txt"]

pytestmark = pytest.mark.timeout(900)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def installed(folder, *requirement):
    run(sys.executable, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/pip", "install", *requirement, cwd=folder)
    return folder / "venv"


def assert_it_runs(venv, *health_check):
    """The demo runs in a private network, and this file, as a script, looks at it from inside."""
    pixelgate = venv / "bin/pixelgate"
    parts = run(pixelgate, "parts", cwd=venv)
    assert all(part.stem in parts for part in (ROOT / "hardware/parts").glob("*.yaml"))
    boards = {each.name for each in venv.glob("lib/*/site-packages/hardware/boards/*.yaml")}
    assert boards == {each.name for each in (ROOT / "hardware/boards").glob("*.yaml")}
    examples = sorted(venv.glob("lib/*/site-packages/mappings/examples/*.yaml"))
    assert [each.name for each in examples] == sorted(
        each.name for each in (ROOT / "mappings/examples").glob("*.yaml")
    )
    for example in examples:
        run(pixelgate, "check", example, cwd=venv)
    visit = [sys.executable, "-m", "tests.install.test_install", pixelgate, *health_check]
    run(SCRIPT, *visit, cwd=ROOT)


def test_from_a_wheel(tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("pixelgate-*.whl")
    # Nothing may need a compiler.
    assert_it_runs(installed(tmp_path, *PINNED, "--only-binary=:all:", wheel))


def test_from_a_git_url_with_the_newest_libraries(tmp_path):
    need("git")
    assert_it_runs(installed(tmp_path, f"git+{ROOT.as_uri()}"))


def test_with_the_service_installer(tmp_path):
    def install(*options):
        return run(ROOT / "deploy/install", *options, env=os.environ | {"DESTDIR": str(tmp_path)})

    config = tmp_path / "etc/pixelgate"
    editing = tmp_path / "etc/systemd/system/pixelgate.service.d/editing.conf"
    said = install()
    link = f"/#token={(config / 'secrets/mapping.edit-token').read_text()}"
    assert (link in said, editing.exists()) == (True, True)

    editing.unlink()  # as the last release left it
    closed = (ROOT / "mappings/examples/first-strip.yaml").read_text()
    (config / "mapping.yaml").write_text(closed)
    assert "--allow-editing" in install()
    assert ((config / "mapping.yaml").read_text(), editing.exists()) == (closed, False)
    assert (link in install("--allow-editing"), editing.exists()) == (True, True)

    unit = (tmp_path / "etc/systemd/system/pixelgate.service").read_text()
    assert (tmp_path / re.search(r"ExecStart=/(\S+)", unit)[1]).is_file()
    assert_it_runs(tmp_path / "opt/pixelgate")


def test_by_the_steps_of_the_container_image(tmp_path):
    """Replays the first stage's COPY and RUN lines. This is no build of the image."""
    source, venv = tmp_path / "src", tmp_path / "venv"
    source.mkdir()
    stage = (ROOT / "Dockerfile").read_text().split("\nFROM ")[1]
    allowed = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    for instruction, arguments in re.findall(r"^(COPY|RUN) (.*)", stage, re.MULTILINE):
        if instruction == "RUN":
            run("sh", "-ec", arguments.replace("/opt/pixelgate", str(venv)), cwd=source)
            continue
        *names, target = arguments.split()
        for name in names:
            assert name in allowed
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(
                ROOT / name, source / target
            )
    shutil.rmtree(source)
    run(venv / "bin/python", "-c", "import spidev, gpiod, _rpi_ws281x")
    service = YAML(typ="safe").load(ROOT / "docker-compose.yml")["services"]["pixelgate"]
    assert_it_runs(venv, venv / "bin/python3", *service["healthcheck"]["test"][2:])


@contextmanager
def demo(pixelgate):
    with subprocess.Popen([pixelgate, "run"], cwd=Path(pixelgate).parent) as process:
        try:
            yield
        finally:
            process.terminate()
    assert process.returncode == 0


def get(path):
    with suppress(OSError), urllib.request.urlopen(f"http://127.0.0.1:8080{path}") as response:
        return response.read().decode()


def visit(pixelgate, *health_check):
    with demo(pixelgate):
        eventually(lambda: get("/healthz"), 60)
        assets = re.findall(r'(?:src|href)="([^"#:]+\.(?:js|css))"', get("/"))
        assert assets
        assert all(get("/" + asset.lstrip("/")) for asset in assets)
        assert "NOM68S53ICSV" in get("/api/patch")
        if health_check:
            run(*health_check, env={"HEALTH_URL": "http://127.0.0.1:8080/healthz"})


if __name__ == "__main__":
    visit(*sys.argv[1:])
