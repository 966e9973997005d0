"""The nodes and demands of an SNDlib network file, as they are written. Links and paths are passed over."""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from defusedxml import DefusedXmlException, ElementTree

from ixpgame.data.files.text import decode
from ixpgame.data.files.unpacking import read_bytes
from ixpgame.support.errors import InputError
from ixpgame.support.problems import Problems, shown

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_SECTION = re.compile(r"([A-Z_]+)\s*\(\s*(\))?", re.IGNORECASE)
_EXTRA = r"(?:\s*+\(\s*+\))?"
_RECORDS = {
    "NODES": (
        re.compile(rf"([^\s()]++)\s*+(?:\(\s*+(?:([^\s()]+?),?\s++([^\s()]++)\s*+)?\))?{_EXTRA}"),
        "name ( x y )",
    ),
    "DEMANDS": (
        re.compile(rf"([^\s()]++)\s*+\(\s*+([^\s()]++)\s++([^\s()]++)\s*+\)\s*+\S++\s++(\S++)\s++[^\s(]++{_EXTRA}"),
        "name ( source target ) routing_unit value max_path_length",
    ),
}


class Node(NamedTuple):
    where: str
    name: str
    x: str | None
    y: str | None


class Demand(NamedTuple):
    where: str
    name: str
    source: str
    target: str
    value: str


@dataclass
class Records:
    nodes: list[Node] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)
    geographic: bool | None = None
    """As the file declares, which only XML does."""


def read_records(path: Path, encoding: str | None, problems: Problems) -> Records:
    data = read_bytes(path)
    declared = _DECLARED_ENCODING.match(data[:200])
    try:
        text = decode(data, path, encoding or (declared[1].decode() if declared else None))
    except (LookupError, UnicodeError):
        raise InputError(f"{path}, line 1: the declared encoding is unknown; set --encoding") from None
    text = unicodedata.normalize("NFC", text)
    return _xml(text, path) if text.lstrip().startswith("<") else _native(text, path, problems)


def _native(text: str, path: Path, problems: Problems) -> Records:
    records, malformed = Records(), {}
    section, depth = "", 0
    for number, raw in enumerate(text.splitlines(), 1):
        line = re.sub(r"(^|\s)#.*", "", raw).strip()
        if not line or line.startswith("?"):
            continue
        if depth == 0:
            if opened := _SECTION.fullmatch(line):
                section, depth = opened[1].upper(), 0 if opened[2] else 1
            elif section:
                malformed[number] = f"expected the start of a section, such as 'DEMANDS (', and found {shown(line)}"
        elif section not in _RECORDS or line == ")":
            depth = max(0, depth + line.count("(") - line.count(")"))
        elif not (found := _RECORDS[section][0].fullmatch(line)):
            malformed[number] = f"expected '{_RECORDS[section][1]}', and found {shown(line)}"
        elif section == "NODES":
            records.nodes.append(Node(f"{path}, line {number}", *found.groups()))
        else:
            records.demands.append(Demand(f"{path}, line {number}", *found.groups()))
    problems.add_rows(str(path), list(malformed), lambda number: f"{path}, line {number}: {malformed[number]}")
    if depth:
        problems.add(f"{path}: the file ends inside its {section} section")
    return records


def _xml(text: str, path: Path) -> Records:
    body = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)  # the text is decoded already
    try:
        root = ElementTree.fromstring(body)
    except (ElementTree.ParseError, UnicodeError) as error:
        raise InputError(f"{path}: not valid XML: {error}") from None
    except DefusedXmlException:
        raise InputError(f"{path}: XML that defines entities is not read; SNDlib files have none") from None
    records = Records()
    for nodes in root.iterfind(".//{*}nodes"):
        records.geographic = {"geographical": True, "pixel": False}.get(nodes.get("coordinatesType", "").strip())
        for number, node in enumerate(nodes.iterfind("{*}node"), 1):
            x, y = _content(node, "{*}coordinates/{*}x"), _content(node, "{*}coordinates/{*}y")
            records.nodes.append(Node(f"{path}, node {number}", node.get("id", "").strip(), x or None, y or None))
    for number, demand in enumerate(root.iterfind(".//{*}demands/{*}demand"), 1):
        fields = (_content(demand, "{*}" + tag) for tag in ("source", "target", "demandValue"))
        records.demands.append(Demand(f"{path}, demand {number}", demand.get("id", "").strip(), *fields))
    return records


def _content(element: Any, path: str) -> str:
    return (element.findtext(path) or "").strip()
