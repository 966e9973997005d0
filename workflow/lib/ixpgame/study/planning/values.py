"""The kinds of value in a config, and the ways in which people write them."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [] if value is None else [value]


def percent(value: Any) -> Any:
    """`2%` is 0.02."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        with suppress(ArithmeticError):
            return float(Decimal(value.rstrip()[:-1]) / 100)
    return value


def unsigned_zero(value: Any) -> Any:
    """`-0.0` is 0, and must not name a game of its own."""
    return value + 0.0 if type(value) is float else value


def _clock(value: Any) -> Any:
    """`1:30` is 90 seconds, and `1:30:00` an hour and a half."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,6}(:[0-5]?[0-9]){1,2}", value):
        return sum(int(part) * 60**place for place, part in enumerate(reversed(value.split(":"))))
    return value


Positive = Annotated[int, Field(ge=1)]
Seconds = Annotated[float, Field(gt=0, le=1e7), BeforeValidator(_clock)]
Work = Annotated[float, Field(gt=0, le=1e7)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="before")
    @classmethod
    def _no_flag(cls, value: Any, info: ValidationInfo) -> Any:
        """pydantic would take `true` for 1."""
        kind = str(cls.model_fields[info.field_name or ""].annotation)
        if isinstance(value, bool) and re.search(r"\b(int|float)\b", kind):
            raise ValueError(f"expected a number, not {str(value).lower()}")
        return value

    @field_validator("*")
    @classmethod
    def _one_zero(cls, value: Any) -> Any:
        return unsigned_zero(value)
