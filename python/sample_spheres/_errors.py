"""The exceptions. Each message is one line that names the cause and the remedy."""

PREFIX = "sample-spheres: "
"""What each line of the command's standard error begins with."""


class SampleSpheresError(ValueError):
    """The base of every error that this package raises on purpose."""


class InputError(SampleSpheresError):
    """A file cannot be read or written, or the artwork in it cannot be used."""


class LimitError(InputError):
    """The input is past one of the documented limits."""


class OptionError(SampleSpheresError):
    """An option is out of range, or asks for something that the shape cannot give."""


class PoseError(SampleSpheresError):
    """The rig in a document cannot be posed."""


def quoted(text: object) -> str:
    """Something from a user's file, fit to stand in a one-line message."""
    shown = repr(text)
    return shown if len(shown) <= 80 else f"{shown[:76]}...{shown[-1]}"


def explain(error: Exception) -> str:
    """The one line that a user sees for any exception."""
    if isinstance(error, SampleSpheresError):
        text = str(error)
    elif isinstance(error, MemoryError):
        text = "out of memory; sample fewer objects at once"
    else:
        text = f"internal error ({type(error).__name__}: {error}); please report it with the file"
    return " ".join(text.splitlines())
