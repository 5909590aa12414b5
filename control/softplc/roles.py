"""The three roles. Light to import: the command line lists them."""

from enum import StrEnum


class Role(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"
    ENGINEER = "engineer"

    @property
    def may_command(self) -> bool:
        return self.includes(Role.OPERATOR)

    def includes(self, other: "Role") -> bool:
        """Each role may do all that those before it may."""
        return list(Role).index(self) >= list(Role).index(other)
