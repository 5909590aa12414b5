"""The credentials that scada is started with. Light to import: the command line builds these early."""

from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote


@dataclass(frozen=True)
class ControllerLogin:
    """How scada reaches one controller to read its values. The account needs only the viewer role."""

    url: str
    server_certificate: Path
    """Pinned: a server that does not hold this certificate's key is never sent a password."""
    user: str
    password: str = field(repr=False)


@dataclass(frozen=True)
class OneTimeLogin:
    """Logs in, as `user`, the first browser that shows the token."""

    token: str = field(repr=False)
    user: str
    password: str = field(repr=False)

    def link(self, base_url: str) -> str:
        # A fragment is in no request line, so it reaches no log.
        return f"{base_url.rstrip('/')}/#token={quote(self.token, safe='')}"
