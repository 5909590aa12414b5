"""The ways in which a command ends badly."""


class CommandError(Exception):
    """The user's program or plant failed, or a process did."""

    exit_status = 1


class UsageError(CommandError):
    """The command can't be carried out as it was given."""

    exit_status = 2
