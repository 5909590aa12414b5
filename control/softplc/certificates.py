"""The self-signed certificate by which an OPC UA application, server or client, is known."""

import ipaddress
import logging
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from softplc.private_files import locked, write_private

_log = logging.getLogger(__name__)

_LIFETIME = timedelta(days=3650)
_CLOCK_SKEW = timedelta(days=1)


class CertificateError(Exception):
    """A certificate or its key cannot be used. The message names the file, the cause and the cure."""


@dataclass(frozen=True)
class KeyPair:
    certificate: Path
    private_key: Path
    application_uri: str
    """As written in the certificate. Strict peers refuse an application that announces any other."""


def server_certificate_path(state_dir: Path) -> Path:
    return state_dir / "pki" / "server.der"


def ensure_certificate(
    folder: Path, name: str, application_uri: str, *, hosts: Sequence[str] = (), for_https: bool = False
) -> KeyPair:
    """Return `<name>.der` and `<name>.pem` in `folder`, generating them if there is no certificate.

    A new certificate names this computer, loopback and `hosts`. An existing one is never replaced,
    because peers have been told to trust it.
    """
    certificate_path, key_path = folder / f"{name}.der", folder / f"{name}.pem"
    try:
        with locked(folder):
            if not certificate_path.exists():
                key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
                certificate = _self_signed(key, name, application_uri, hosts, for_https)
                pem = key.private_bytes(
                    serialization.Encoding.PEM,
                    serialization.PrivateFormat.PKCS8,
                    serialization.NoEncryption(),
                )
                # The key goes first, so that an interruption leaves no certificate without one.
                write_private(key_path, pem)
                write_private(certificate_path, certificate.public_bytes(serialization.Encoding.DER))
                return KeyPair(certificate_path, key_path, application_uri)
        return _checked(certificate_path, key_path, hosts)
    except OSError as error:
        raise CertificateError(f"{error.filename or folder}: {error.strerror}") from error


def _checked(certificate_path: Path, key_path: Path, hosts: Sequence[str]) -> KeyPair:
    cure = f"Delete {certificate_path} to have a new one generated, and have its peers trust that."
    try:
        certificate = x509.load_der_x509_certificate(certificate_path.read_bytes())
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        application_uri = names.get_values_for_type(x509.UniformResourceIdentifier)[0]
        public_key = certificate.public_key()
    except (ValueError, IndexError, UnsupportedAlgorithm, x509.ExtensionNotFound, x509.InvalidVersion):
        raise CertificateError(
            f"{certificate_path} is damaged, or is not an OPC UA certificate in DER form. {cure}"
        ) from None
    try:
        key = serialization.load_pem_private_key(key_path.read_bytes(), password=None)
    except FileNotFoundError:
        raise CertificateError(f"{key_path} is missing. {cure}") from None
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise CertificateError(
            f"{key_path} is damaged, or is not a PEM key without a password. {cure}"
        ) from None
    if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != public_key:
        raise CertificateError(f"{key_path} is not the RSA key of {certificate_path.name}. {cure}")

    now, start, end = datetime.now(UTC), certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if now > end:
        raise CertificateError(f"{certificate_path} expired on {end:%Y-%m-%d}. {cure}")
    if now < start:
        raise CertificateError(
            f"{certificate_path} is not valid until {start:%Y-%m-%d}. Check this computer's clock."
        )
    for host in hosts:
        if _host_name(host) not in names:
            _log.warning(
                "%s does not name %s, so strict peers will refuse it. %s", certificate_path, host, cure
            )
    return KeyPair(certificate_path, key_path, application_uri)


def _self_signed(
    key: rsa.RSAPrivateKey, name: str, application_uri: str, hosts: Sequence[str], for_https: bool
) -> x509.Certificate:
    """The fields are those of OPC UA Part 6, 6.2.2."""
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.COMMON_NAME, f"Plantloop {name}"),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "Plantloop"),
        ]
    )
    all_hosts = dict.fromkeys([socket.gethostname(), "localhost", "127.0.0.1", "::1", *hosts])
    names = [x509.UniformResourceIdentifier(application_uri), *map(_host_name, all_hosts)]
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=True,
        data_encipherment=True,
        key_cert_sign=not for_https,  # Strict TLS clients allow it to an authority only.
        key_agreement=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    purposes = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH])
    now, serial = datetime.now(UTC), x509.random_serial_number()
    key_id = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(serial)
        .not_valid_before(now - _CLOCK_SKEW)
        .not_valid_after(now + _LIFETIME)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(purposes, critical=False)
        .add_extension(key_id, critical=False)
        .add_extension(
            x509.AuthorityKeyIdentifier(key_id.digest, [x509.DirectoryName(subject)], serial), critical=False
        )
        .sign(key, hashes.SHA256())
    )


def _host_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host.encode("idna").decode())
