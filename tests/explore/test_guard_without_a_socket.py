"""The guard's answers on ports that a test cannot listen on, and its policy."""

import asyncio

import pytest
from starlette.responses import PlainTextResponse

from fugunc.explore.guard import AccessKeys, Guard


def guarded(port, hosts, origins=(), token="right"):
    """The start of the answer to a request, with no socket."""
    headers = [(b"host", host.encode()) for host in hosts] + [(b"origin", origin.encode()) for origin in origins]
    request = {
        "type": "http",
        "method": "GET",
        "path": "/",
        "query_string": f"token={token}".encode(),
        "headers": headers,
    }
    sent = []

    async def send(message):
        sent.append(message)

    asyncio.run(Guard(PlainTextResponse("served"), AccessKeys(port, "right"))(request, None, send))
    return sent[0]


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_port_80_may_be_left_out_and_no_other(name):
    for host in (name, f"{name}:80"):
        for origins in ([], [f"http://{name}"], [f"http://{name}:80"]):
            assert guarded(80, [host], origins)["status"] == 200
            assert guarded(80, [host], origins, token="wrong")["status"] == 403
            for port in (443, 8080):
                assert guarded(port, [host], origins)["status"] == 403
        assert guarded(8080, [f"{name}:8080"], [f"http://{host}"])["status"] == 403
    assert guarded(8080, [f"{name}:8080"], [f"http://{name}:8080"])["status"] == 200


def test_port_80_is_guarded_like_the_others():
    for hosts in ([], [""], ["other.invalid"], ["localhost:8080"], ["localhost.other.invalid"], ["localhost"] * 2):
        assert guarded(80, hosts)["status"] == 403
    for origin in ("null", "https://localhost", "http://localhost:8080", "http://127.0.0.1", "http://other.invalid"):
        assert guarded(80, ["localhost"], [origin])["status"] == 403
    assert guarded(80, ["localhost"], ["http://localhost"] * 2)["status"] == 403


def test_the_policy_allows_only_the_apps_own_script():
    policy = dict(guarded(8080, ["localhost:8080"])["headers"])[b"content-security-policy"].decode()
    assert "script-src 'self';" in policy and "unsafe" not in policy
