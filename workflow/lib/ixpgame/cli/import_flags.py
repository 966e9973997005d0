"""The flags of `ixpgame import`, made from the same option models as the config."""

import argparse
import re
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from ixpgame.data.importers.catalogue import IMPORTERS
from ixpgame.support.errors import InputError

_PLACEHOLDERS = {int: "N", float: "X", str: "NAME"}


def add_importers(parser: argparse.ArgumentParser) -> None:
    importers = parser.add_subparsers(dest="importer", required=True)
    for name, entry in IMPORTERS.items():
        model = entry.options
        importer = importers.add_parser(name, help=model.__doc__, description=model.__doc__)
        importer.add_argument("source", metavar="SOURCE", type=Path, help=entry.source)
        importer.add_argument("--out", metavar="FOLDER", type=Path, required=True, help="the folder to write")
        importer.add_argument("--json", action="store_true", help="print the record of assumptions as JSON")
        importer.add_argument("--strict", action="store_true", help="make every warning about the source an error")
        for option, field in model.model_fields.items():
            importer.add_argument(_flag(option), default=argparse.SUPPRESS, help=_help(field), **_form(field))


def chosen_options(arguments: argparse.Namespace) -> BaseModel:
    model = IMPORTERS[arguments.importer].options
    given = {option: value for option, value in vars(arguments).items() if option in model.model_fields}
    for option, values in given.items():
        if isinstance(values, list) and get_origin(model.model_fields[option].annotation) is not list:
            if len(set(values)) > 1:
                raise InputError(f"{_flag(option)} takes one value, and has {', '.join(values)}; import once for each")
            given[option] = values[0]
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InputError(*(_problem(fault) for fault in error.errors())) from None


def _problem(fault: Any) -> str:
    if fault["loc"]:
        return f"{_flag(str(fault['loc'][0]))} {fault['input']}: {fault['msg']}"
    return re.sub(r"`(\w+)`", lambda option: _flag(option[1]), str(fault["ctx"]["error"]))


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _help(field: FieldInfo) -> str:
    is_number = type(field.default) in (int, float)
    return (field.description or "").replace("%", "%%") + (f" Default: {field.default:g}." if is_number else "")


def _form(field: FieldInfo) -> dict[str, Any]:
    """How argparse collects the value. Converting and checking it is left to the model."""
    if get_origin(field.annotation) is list:
        return {"action": "append", "metavar": "A,B,..."}
    kind = next(iter(get_args(field.annotation)), field.annotation)
    if kind is bool:
        return {"action": "store_true" if field.default is False else argparse.BooleanOptionalAction}
    return {"action": "append", "metavar": _PLACEHOLDERS[kind]}  # type: ignore[index]
