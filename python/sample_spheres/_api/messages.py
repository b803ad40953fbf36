"""The requests and replies of the core. `messages.pyi` has their types.

They are plain dictionaries and lists, so no class is made for them when a program starts.
"""


def __getattr__(name: str) -> type[object]:
    """Lets annotations name the types."""
    if name.startswith("_"):
        raise AttributeError(name)
    return object
