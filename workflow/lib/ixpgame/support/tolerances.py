"""Every tolerance in ixpgame. All are relative, so that multiplying the costs changes no answer."""

EPSILON = 2.0**-52
"""The relative error of one floating-point operation is at most half of this. Bounds are lowered by multiples of it."""

SUM_ERROR = 128 * EPSILON
"""Above the relative error of numpy's pairwise sum of any number of terms that fits in memory."""

UNIT_NOISE = 8 * EPSILON
"""The share by which a cost may differ from a whole number of units: the rounding of a few operations."""

TINY = 1e-300
"""Stands in for a divisor of 0. It is far below any cost, or product of two."""

TIE = 1e-13
"""Two costs of one agent that differ by less than this share of the larger are a tie, and a tie is stable."""

VERIFICATION = 1e-11
"""The same share when a finished state is checked, with room for the rounding of prices and payments."""

SEARCH_GAP = 1e-10
"""A search discards what cannot beat its best assignment by this share."""

SOLVER_ERROR = 1e-11
"""The share of the incumbent's cost that is taken off a bound from an integer-program solver."""

ROW_SLACK = 1e-6
"""Stability conditions in an integer program are loosened by this share of the agent's pair costs, and lose the terms
below it. With finer ones the solver cuts off stable states. What it finds is checked exactly afterwards."""

PROVEN_GAP = 1e-9
"""A result is proven when its lower bound is within this share of its cost."""

SOLVED_GAP = 1e-6
"""A study checks a rounding against its guarantee if the point is within this share of the linear program's bound."""

POINT_SLACK = 1e-12
"""The rounding error in a fractional point: a third, times three, still reaches a threshold of 1."""

PROBABILITY_NOISE = 1e-14
"""A chance below this is what rounding leaves of 1 − 1, and must not be multiplied by a huge pair cost."""

POTENTIAL_SLACK = 1e-9
"""The potential in a construction's trace is a running sum, and may rise by this share of its start."""

RELAXATION_GAP = 1e-7
"""The linear program counts as solved when its fractional point is within this share of its bound."""

BUDGET_SLACK = 1e-12
"""A subsidy fits a budget if it exceeds it by at most this share, which is the rounding of a sum of payments."""

FRONTIER_TIE = 5e-9
"""Social costs from the frontier's linear programs that differ by less than this share of their scale are equal."""

FRONTIER_RELAXATION_GAP = 1e-4
"""The frontier scores no rounding on a point further than this from its bound: the loss would not be the rounding's."""

SIMPLE_FRACTION = 1e-12
"""A share of a fractional point that is this close to a simple fraction is that fraction, rounded to a float."""

UNIT_ERROR = 1e-14
"""The share that is taken off a bound when it is restated in another unit, for the rounding of that division."""

HIGHS_FEASIBILITY = 1e-8
"""By how much HiGHS lets a point break a row or miss a whole number. It lies well below `ROW_SLACK`, unlike its own."""

PRICE_FEASIBILITY = 1e-10
"""The same for the linear program that seeks prices under `any_deviation`. HiGHS allows no less."""

GLPK_PRUNING = 1e-7
"""GLPK discards what cannot beat its best point by this share, and has no option for less. Its bound loses as much."""

SOLVER_FEASIBILITY = 1e-4
"""A point from a PuLP solver counts if it breaks no row by more than this share. Some write only a few digits."""

FLAG_NOISE = 1e-4
"""A cell of an assignment this near to 0 or 1 is one of them. Solvers leave such noise on their integer variables."""

AUDIT_SLACK = 100 * PROVEN_GAP
"""By how much a ratio of proven costs must pass a bound to break it, or differ from another to count as different."""

UNLIKELY = 1e-9
"""Random draws break a theorem when it gives them at most this chance."""

SUSPICIOUS = 1e-6
"""The same for a user's guarantee, whose break stops no run."""

CUT_PRESENCE = 1e-3
"""A column of a fractional point below this counts as 0 when a cut is chosen. The cut is valid either way."""

CUT_DISTANCE = 2e-3
"""The least distance from the fractional point at which a cut repays its cost in each iteration."""

LEVEL_CHANGE = 1e-12
"""Newton's method for the shares of an opening cost ends when a step is this small. Bounds hold wherever it ends."""
