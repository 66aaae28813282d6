"""The failures that pitviz expects, and reports without a traceback."""


class InputError(ValueError):
    """A file or a setting cannot be used. The message is one line: place, cause and remedy."""


class MissingSettingError(InputError):
    """The file does not say something that the user can supply.

    ``setting`` names the field of ``Source`` to fill in, so that the window can ask for it.
    ``cause`` is the message without its command-line remedy.
    """

    def __init__(self, cause: str, remedy: str, setting: str, choices: tuple[str, ...] = ()):
        super().__init__(f"{cause} {remedy}")
        self.cause = cause
        self.setting = setting
        self.choices = choices


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def check_choice(setting: str, given: object, choices: tuple[str, ...]) -> None:
    if given not in choices:
        listed = " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
        raise InputError(f"{setting} cannot be {given!r}. Choose {listed}.")
