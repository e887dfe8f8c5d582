"""The system's root certificates are hidden for the imports alone."""

import os
import ssl

import pytest

from gateway.runtime.certificates import no_root_certificates


@pytest.mark.parametrize("bundle", [None, "venue.pem"])
def test_a_later_client_finds_the_usual_bundle(monkeypatch, bundle):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    if bundle:
        monkeypatch.setenv("SSL_CERT_FILE", bundle)
    with no_root_certificates():
        assert ssl.create_default_context().get_ca_certs() == []
    assert os.environ.get("SSL_CERT_FILE") == bundle
