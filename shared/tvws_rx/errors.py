"""Errors whose message is written for the user."""


class TvwsError(Exception):
    """Something that the user can put right. The message says what."""


class InputError(TvwsError):
    """A file or a setting cannot be used. The message names it and the cause."""


class DataWarning(UserWarning):
    """The stations were resolved, but something about the dump as a whole needs a look."""
