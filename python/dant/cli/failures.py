"""One-line error messages in place of tracebacks."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from dant import InputError
from dant.errors import Signalled


def failure_of(write: Callable[[], object], unless: type[BaseException] = Signalled) -> str | None:
    """Why a writer failed, if it did. A library may raise anything, even a panic or an exit."""
    try:
        write()
    except (Signalled, KeyboardInterrupt, unless):
        raise
    except OSError as error:
        return error.strerror or unexpected(error)
    except (InputError, ImportError) as error:
        return str(error) or unexpected(error)
    except BaseException as error:
        return unexpected(error)
    return None


def unexpected(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if os.environ.get("DANT_TRACEBACK"):
        with suppress(OSError):
            sys.excepthook(type(error), error, error.__traceback__)
    return f"{error} ({type(error).__name__}; DANT_TRACEBACK=1 shows where)"
