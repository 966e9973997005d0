"""Column types that several stages share. Agents and facilities are stored by name."""

import pyarrow as pa

TEXT, NUMBER, COUNT, FLAG = pa.string(), pa.float64(), pa.int64(), pa.bool_()


def rows_of(**fields: pa.DataType) -> pa.DataType:
    return pa.list_(pa.struct(fields))


def result_schema(**fields: pa.DataType) -> pa.Schema:
    """A stage's table: which game and mode a row is about, the stage's own columns, and the time taken."""
    return pa.schema({"experiment": TEXT, "instance": TEXT, "mode": TEXT, **fields, "seconds": NUMBER})


MEMBERSHIPS = rows_of(agent=TEXT, facility=TEXT)
AMOUNTS = rows_of(agent=TEXT, facility=TEXT, amount=NUMBER)
