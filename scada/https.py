"""The certificate with which the page is served over HTTPS."""

import ssl
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from softplc.address_space import NAMESPACE
from softplc.certificates import CertificateError, ensure_certificate


class HttpsFiles(NamedTuple):
    """Both in PEM form."""

    certificate: Path
    key: Path


def self_signed(folder: Path, hosts: Sequence[str]) -> HttpsFiles:
    """Made once, with another key than scada's for OPC UA."""
    keys = ensure_certificate(folder, "https", f"{NAMESPACE}:https", hosts=hosts, for_https=True)
    files = HttpsFiles(folder / "https.crt", keys.private_key)
    try:
        files.certificate.write_text(ssl.DER_cert_to_PEM_cert(keys.certificate.read_bytes()))
    except OSError as error:
        raise CertificateError(f"{files.certificate} cannot be written: {error.strerror}") from error
    return files


def require_usable(files: HttpsFiles) -> None:
    for path in files:
        if not path.is_file():
            raise CertificateError(f"{path} is not a file.")
    try:
        # With no password at all, OpenSSL would ask for one on the terminal.
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(*files, password="")
    except OSError as error:
        raise CertificateError(
            f"{files.certificate} and {files.key} cannot serve HTTPS. They must be a certificate and its "
            f"key, readable, in PEM form and with no password ({error.strerror})."
        ) from None
