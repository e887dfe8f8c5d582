import asyncio

from gateway.runtime.logs import RateLimit
from tests.support.ports import free_port
from tests.support.waiting import eventually


async def verdicts(site):
    metrics = await (await site.get("/metrics")).text()
    plain, strict = await site.get("/healthz"), await site.get("/healthz?strict")
    return plain.status, strict.status, "\npixelgate_healthy 1.0\n" in metrics


async def test_a_refused_reload_is_unhealthy_and_logs_every_reason(site, caplog, monkeypatch):
    monkeypatch.setattr(caplog.handler, "filters", [RateLimit()])
    assert await verdicts(site) == (200, 200, True)
    for attempt in "ab":
        site.write(segments={f"s{n}": {"strip": f"{attempt}{n}"} for n in range(15)})
        reasons = (await (await site.post("/api/reload")).json())["error"].splitlines()
        assert len(reasons) > 10
        assert all(reason in caplog.text for reason in reasons)
    assert await verdicts(site) == (200, 503, False)
    caplog.clear()


async def test_an_idle_strip_whose_controller_is_off_is_unhealthy(site, caplog):
    output = {"type": "ddp", "host": f"127.0.0.1:{free_port()}"}
    strips = {"bar": {"part": "WS2812B", "pixels": 2, "output": output}}
    site.write(strips=strips, segments={"bar": {"strip": "bar"}})
    assert (await site.post("/api/reload")).status == 204
    writer = site.gateway.scheduler.writers["bar"]
    await asyncio.to_thread(eventually, lambda: writer.status().errors >= 3)
    assert await verdicts(site) == (200, 503, False)
    assert caplog.text.count("failed; retrying") == 1
    assert "works again" not in caplog.text
    caplog.clear()
