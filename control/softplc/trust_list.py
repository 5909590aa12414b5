"""The client certificates that a controller trusts, and those that it has turned away."""

import hashlib
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import serialization

from softplc.certificates import CertificateError
from softplc.private_files import write_private

MOST_REJECTED = 50


class Listed(NamedTuple):
    fingerprint: str
    trusted: bool
    der: bytes
    subject: str
    expires: datetime


def fingerprint(der: bytes) -> str:
    return hashlib.sha256(der).hexdigest()


def read_certificate(path: Path) -> bytes:
    """The DER form of a file in DER or PEM."""
    try:
        data = path.read_bytes()
        load = x509.load_pem_x509_certificate if b"-----BEGIN" in data else x509.load_der_x509_certificate
        return load(data).public_bytes(serialization.Encoding.DER)
    except OSError as error:
        raise CertificateError(f"{path} cannot be read: {error.strerror}") from error
    except (ValueError, x509.InvalidVersion):
        raise CertificateError(f"{path} is not a certificate in DER or PEM form.") from None


class TrustList:
    """Two folders of files named by fingerprint, looked at afresh at every call."""

    def __init__(self, state_dir: Path) -> None:
        self._trusted = state_dir / "pki" / "trusted"
        self._rejected = state_dir / "pki" / "rejected"

    def trusts(self, der: bytes) -> bool:
        return _file(self._trusted, der).is_file()

    def objection(self, der: bytes, now: datetime) -> str:
        """Why a client with this certificate is refused, or nothing. An unknown one is kept for review."""
        name = fingerprint(der)[:16]
        if not self.trusts(der):
            with suppress(OSError):
                self._keep_rejected(der)
            return f"the client certificate {name} is not trusted. See `plantloop trust list`"
        certificate = x509.load_der_x509_certificate(der)
        start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        if not start <= now <= end:
            return f"the client certificate {name} is valid only from {start:%Y-%m-%d} to {end:%Y-%m-%d}"
        return ""

    def listed(self) -> list[Listed]:
        paths = [path for folder in (self._trusted, self._rejected) for path in sorted(folder.glob("*.der"))]
        return [self._describe(der) for der in dict.fromkeys(map(read_certificate, paths))]

    def add(self, der: bytes) -> None:
        write_private(_file(self._trusted, der), der)
        _file(self._rejected, der).unlink(missing_ok=True)

    def remove(self, der: bytes) -> bool:
        """Whether it was listed."""
        found = [path for folder in (self._trusted, self._rejected) if (path := _file(folder, der)).exists()]
        for path in found:
            path.unlink()
        return bool(found)

    def _describe(self, der: bytes) -> Listed:
        certificate = x509.load_der_x509_certificate(der)
        try:
            subject = certificate.subject.rfc4514_string()
        except ValueError:
            subject = "(unreadable)"  # Parsed only now, and written by a stranger.
        return Listed(fingerprint(der), self.trusts(der), der, subject, certificate.not_valid_after_utc)

    def _keep_rejected(self, der: bytes) -> None:
        if not _file(self._rejected, der).exists():
            oldest_first = sorted(self._rejected.glob("*.der"), key=lambda path: path.stat().st_mtime_ns)
            for path in oldest_first[: max(0, len(oldest_first) + 1 - MOST_REJECTED)]:
                path.unlink()
            write_private(_file(self._rejected, der), der)


def _file(folder: Path, der: bytes) -> Path:
    return folder / f"{fingerprint(der)}.der"
