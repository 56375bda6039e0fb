"""The option --now."""

from dant.errors import InputError
from dant.model.instance import Instance
from dant.model.reading import minute_of
from dant.tables.values import cells
from dant.tables.values.named_days import option_minutes


def read_now(text: str, instance: Instance) -> float:
    """In the instance's unit of time. A plain number is taken as it is."""
    try:
        minutes = option_minutes(text, instance._days)
        if minutes is None:
            return cells.number(text, ".")
    except cells.CellError as error:
        raise InputError(f"--now: {error}") from None
    return minutes * minute_of(instance.reading)
