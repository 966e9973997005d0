"""A networkx graph as the tables that files give too."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ixpgame.data.objects.conversions import cost_cells, keyed_table, table_of
from ixpgame.data.tables.flags import check_further_columns
from ixpgame.data.tables.headings import worth_watching
from ixpgame.data.tables.names import known_names
from ixpgame.data.tables.numbers import is_unreachable, readings
from ixpgame.data.tables.shapes import game_tables
from ixpgame.data.tables.table import AGENTS, CONNECTIONS, FACILITIES, PAIRS, Header, Layout, Table
from ixpgame.support.errors import InputError
from ixpgame.support.input_limits import HEADER_ROWS
from ixpgame.support.names import distinct_names
from ixpgame.support.problems import Problems


def tables_of_graph(
    graph: Any, facilities: Any, connections: Any, weight: str | None, agents: Iterable[Any], problems: Problems
) -> dict[str, Table]:
    if not (hasattr(graph, "nodes") and hasattr(graph, "number_of_edges")):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    nodes = distinct_names(graph.nodes, "agent")
    facilities, connections = _from_text(facilities, FACILITIES), _from_text(connections, CONNECTIONS)
    if callable(connections):
        by_key = hasattr(facilities, "keys") and not hasattr(facilities, "columns")
        sites = list(facilities.keys()) if by_key else table_of(facilities, FACILITIES).columns["facility"]
        keys = [(node, site) for node in graph.nodes for site in sites]
        costs = [connections(*key) for key in keys]
        connections = {key: cost for key, cost in zip(keys, cost_cells(costs), strict=True) if not is_unreachable(cost)}
    sources = {"facilities": facilities, "connections": connections}

    def read(layout: Layout) -> Table:
        return _edges(graph, weight) if layout.name == "pairs" else table_of(sources[layout.name], layout)

    tables = game_tables(read, False, problems)
    problems.raise_any()
    joining = set(tables["connections"].columns["agent"])
    if not joining <= {None, *nodes}:
        known_names(tables["connections"], "agent", nodes, problems, blank_allowed=True)
        problems.add("each agent must be a node of the graph, spelt the same; add one that has no pairs with add_node")
    unlisted = [
        name for name, node in zip(nodes, graph.nodes, strict=True) if not (name in joining or graph.degree(node))
    ]
    attributes = [data for _, data in graph.nodes(data=True)]
    check_further_columns(
        _with_attributes(keyed_table(AGENTS, [[node] for node in nodes]), attributes, AGENTS), problems
    )
    return tables | {"agents": table_of([*agents, *unlisted], AGENTS)}


def _edges(graph: Any, weight: str | None) -> Table:
    default = graph.graph.get("edge_default", {})  # as GraphML gives it
    edges = [(one, other, default | data) for one, other, data in graph.edges(data=True)]
    keys = list(dict.fromkeys(key for *_, data in edges for key in data))
    bare = [(one, other) for one, other, data in edges if data.get(weight) is None]
    if bare and weight is not None and (len(bare) < len(edges) or weight != "weight"):
        raise InputError(f"the edge {bare[0]!r} has no {weight!r}; with weight=None every edge costs 1")
    for key in keys if bare and weight is not None else ():
        if key not in ("id", "key") and any(readings(str(data.get(key))) for *_, data in edges):
            raise InputError(
                f"the edges have no {weight!r}, but numbers under {key!r}; if those are the costs, give "
                f"weight={key!r}, and if every pair costs 1, give weight=None"
            )
    for one, other, _ in edges if graph.is_multigraph() else ():
        if graph.number_of_edges(one, other) > 1:
            raise InputError(f"{one!r} and {other!r} have several edges; merge them into one, with the pair's cost")
    table = keyed_table(PAIRS, [(one, other, 1 if bare else data[weight]) for one, other, data in edges])
    if weight == "weight" and "cost" in keys and all(data.get(weight) == 1 != data.get("cost") for *_, data in edges):
        raise InputError(
            "each edge has a 'cost', and the 'weight' 1; give weight='cost', or weight=None for costs of 1"
        )
    return _with_attributes(table, [data for *_, data in edges], PAIRS, weight)


def _with_attributes(table: Table, attributes: list[dict[Any, Any]], layout: Layout, cost: str | None = None) -> Table:
    """The attributes of nodes or edges are the table's further columns."""
    keys = list(dict.fromkeys(key for data in attributes for key in data if key != cost))
    watched = {
        at: [data.get(key) for data in attributes]
        for at, key in enumerate(keys)
        if worth_watching(key, (data.get(key) for data in attributes[:HEADER_ROWS]), layout)
    }
    return replace(table, header=Header(keys), watched=watched)


def _from_text(source: Any, layout: Layout) -> Any:
    """The costs in an attribute of a graph from `to_networkx`, which are JSON. Other sources pass unchanged."""
    if not isinstance(source, str):
        return source
    try:
        return {tuple(names) if names[1:] else names[0]: cost for *names, cost in json.loads(source)}
    except (ValueError, TypeError, IndexError):
        raise InputError(f"{layout.name} is text, but not that of a graph from to_networkx") from None
