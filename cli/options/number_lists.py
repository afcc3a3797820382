"""Numbers as the command line spells them: `0.01,0.02`, `6:7:0.25` and `1e9`."""

from decimal import Decimal, InvalidOperation

from ldpcforge.design.support.errors import InputError

_MOST_VALUES = 10_000


def parse_list(option: str, text: str) -> list[float]:
    """Read numbers and ranges. A range includes its stop and is stepped in exact decimals."""
    values: list[Decimal] = []
    for item in text.split(","):
        numbers = [_number(part) for part in item.split(":")]
        match numbers:
            case [Decimal() as value]:
                values.append(value)
            case [Decimal() as start, Decimal() as stop, Decimal() as step]:
                if not step or not 0 <= (stop - start) / step < _MOST_VALUES:
                    raise InputError(
                        f"{option} {item}: the step must lead from START to STOP, "
                        f"in fewer than {_MOST_VALUES:,} steps"
                    )
                values += (start + step * i for i in range(int((stop - start) / step) + 1))
            case _:
                raise InputError(
                    f"cannot read {option} {text!r}: give numbers such as 0.01,0.02, "
                    "or START:STOP:STEP"
                )
    return [float(value) for value in values]


def parse_count(option: str, text: str) -> int:
    value = _number(text)
    if value is None or value < 0 or value != int(value):
        raise InputError(f"{option} must be a whole number, such as 5000 or 1e9, not {text!r}")
    return int(value)


def _number(text: str) -> Decimal | None:
    try:
        value = Decimal(text)
    except InvalidOperation:
        return None
    return value if value.is_finite() and abs(value.adjusted()) < 300 else None
