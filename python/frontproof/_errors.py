"""What a call can raise, or warn of."""


class Error(ValueError):
    """The input has no answer. The subclasses say why."""


class InputError(Error):
    """The input is malformed, contradictory or impossible."""


class LimitError(Error):
    """The input is well formed, but past a documented limit."""


class UndefinedError(Error):
    """The value does not exist."""


class AccuracyError(Error):
    """The value may exist, but its digits could not be certified."""


class FileError(Error, OSError):
    """A file could not be read."""


class InternalError(RuntimeError):
    """A fault of frontproof, or the end of its worker, as when the system runs out of memory."""


class FrontproofWarning(UserWarning):
    """What the command would print as a warning, such as a doubtful reading or an empty cell."""
