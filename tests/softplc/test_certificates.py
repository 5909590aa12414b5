import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID

from softplc import certificates
from softplc.certificates import CertificateError, ensure_certificate


def test_a_new_certificate_has_what_strict_stacks_check(tmp_path):
    keys = ensure_certificate(tmp_path / "pki", "hmi", "urn:test:hmi", hosts=["plc.example", "192.0.2.7"])
    assert keys.certificate == tmp_path / "pki" / "hmi.der"
    assert stat.S_IMODE(keys.private_key.stat().st_mode) == 0o600

    certificate = x509.load_der_x509_certificate(keys.certificate.read_bytes())
    certificate.verify_directly_issued_by(certificate)
    fields = {type(extension.value): extension.value for extension in certificate.extensions}
    names, usage = fields[x509.SubjectAlternativeName], fields[x509.KeyUsage]
    assert names.get_values_for_type(x509.UniformResourceIdentifier) == ["urn:test:hmi"]
    assert {"localhost", "plc.example"} <= set(names.get_values_for_type(x509.DNSName))
    assert {"127.0.0.1", "192.0.2.7"} <= set(map(str, names.get_values_for_type(x509.IPAddress)))
    assert usage.digital_signature and usage.content_commitment and usage.key_cert_sign
    assert usage.key_encipherment and usage.data_encipherment
    assert set(fields[x509.ExtendedKeyUsage]) == {
        ExtendedKeyUsageOID.SERVER_AUTH,
        ExtendedKeyUsageOID.CLIENT_AUTH,
    }
    assert not fields[x509.BasicConstraints].ca
    assert fields[x509.AuthorityKeyIdentifier].key_identifier == fields[x509.SubjectKeyIdentifier].digest


def test_a_certificate_is_kept_with_its_uri_and_a_new_host_is_warned_of(tmp_path, caplog):
    first = ensure_certificate(tmp_path, "hmi", "urn:test:first")
    content = first.certificate.read_bytes()
    again = ensure_certificate(tmp_path, "hmi", "urn:test:second", hosts=["127.0.0.1", "plc.example"])
    assert (again, again.application_uri) == (first, "urn:test:first")
    assert again.certificate.read_bytes() == content
    (warning,) = caplog.messages
    assert "does not name plc.example" in warning


def test_two_first_uses_at_once_agree_on_one_certificate(tmp_path):
    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(lambda uri: ensure_certificate(tmp_path, "hmi", uri), ["urn:a", "urn:b"])
    assert first == second


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda keys: keys.certificate.write_bytes(b"junk"), "hmi.der is damaged"),
        (lambda keys: keys.private_key.write_bytes(b"junk"), "hmi.pem is damaged"),
        (lambda keys: keys.private_key.unlink(), "hmi.pem is missing"),
        (
            lambda keys: ensure_certificate(
                keys.certificate.parent, "other", "urn:other"
            ).private_key.replace(keys.private_key),
            "hmi.pem is not the RSA key of hmi.der",
        ),
    ],
)
def test_damage_is_named_and_the_cure_works(tmp_path, harm, message):
    keys = ensure_certificate(tmp_path, "hmi", "urn:test")
    harm(keys)
    with pytest.raises(CertificateError, match=f"{message}.*Delete {keys.certificate}"):
        ensure_certificate(tmp_path, "hmi", "urn:test")
    keys.certificate.unlink()
    assert ensure_certificate(tmp_path, "hmi", "urn:test") == ensure_certificate(tmp_path, "hmi", "urn:test")


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("_LIFETIME", timedelta(hours=-1), "expired on"),
        ("_CLOCK_SKEW", timedelta(days=-2), "computer's clock"),
    ],
)
def test_a_certificate_outside_its_dates_is_refused(tmp_path, monkeypatch, setting, value, message):
    monkeypatch.setattr(certificates, setting, value)
    ensure_certificate(tmp_path, "hmi", "urn:test")
    with pytest.raises(CertificateError, match=f"hmi.der.*{message}"):
        ensure_certificate(tmp_path, "hmi", "urn:test")


def test_a_folder_that_cannot_be_used_is_named(tmp_path):
    (tmp_path / "pki").touch()
    with pytest.raises(CertificateError, match="pki: Not a directory"):
        ensure_certificate(tmp_path / "pki", "hmi", "urn:test")


def test_certificates_bring_in_no_server_code():
    check = (
        "import sys, softplc.certificates; sys.exit(bool({'asyncua', 'softplc.opcua'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
