"""How a grouped model blends its groups' equations.

Every rule makes the prediction a weighted sum of the groups' predictions. The weights are plain
records, so the Fortran and spreadsheet exports write out the same arithmetic that runs here.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from ferryfit.coefficients.arithmetic import Values

RULES = ("linear", "polynomial")


class Isolated(NamedTuple):
    """A value that stands for a different thing, such as S/L = 0 for a monohull."""

    name: str
    node: float
    matches: bool

    def weight(self, x: Values) -> Values:
        """1 at the node and 0 elsewhere if `matches`; otherwise the reverse."""
        return ((x == self.node) == self.matches) * 1.0


class Ramp(NamedTuple):
    """One side of linear interpolation: 0 at `start`, 1 at `node`, and level beyond either."""

    name: str
    start: float
    node: float

    def weight(self, x: Values) -> Values:
        """The node's weight at `x`, between 0 and 1."""
        share = (x - self.start) / (self.node - self.start)
        return share * ((share > 0) & (share < 1)) + (share >= 1)


class Polynomial(NamedTuple):
    """A node's share in the least-squares polynomial through all nodes."""

    name: str
    centre: float
    scale: float
    coefficients: tuple[float, ...]

    def weight(self, x: Values) -> Values:
        """The node's weight at `x`, which can be negative."""
        u = (x - self.centre) / self.scale
        total: Values = 0.0
        for coefficient in reversed(self.coefficients):
            total = total * u + coefficient
        return total


Factor: TypeAlias = Isolated | Ramp | Polynomial


def weight_factors(
    axes: Sequence[Mapping[str, Any]], places: Sequence[Mapping[str, float]]
) -> list[list[Factor]]:
    """For each group, the factors whose product is its weight.

    The nodes of a later axis are those found at the same place on the earlier ones, so the groups
    need not fill a grid.
    """
    factors: list[list[Factor]] = [[] for _ in places]
    for depth, axis in enumerate(axes):
        lines: dict[tuple[float, ...], list[int]] = {}
        for index, place in enumerate(places):
            lines.setdefault(tuple(place[a["name"]] for a in axes[:depth]), []).append(index)
        for line in lines.values():
            by_node = _axis_factors(axis, sorted({places[index][axis["name"]] for index in line}))
            for index in line:
                factors[index] += by_node[places[index][axis["name"]]]
    return factors


def _axis_factors(axis: Mapping[str, Any], all_nodes: list[float]) -> dict[float, list[Factor]]:
    name = axis["name"]
    isolated = [node for node in all_nodes if node in axis.get("isolated", ())]
    nodes = [node for node in all_nodes if node not in isolated]
    factors: dict[float, list[Factor]] = {node: [Isolated(name, node, True)] for node in isolated}
    for index, node in enumerate(nodes):
        factors[node] = [Isolated(name, other, False) for other in isolated]
        if axis["rule"] == "linear":
            neighbours = nodes[max(index - 1, 0) : index] + nodes[index + 1 : index + 2]
            factors[node] += [Ramp(name, neighbour, node) for neighbour in neighbours]
    if axis["rule"] == "polynomial" and len(nodes) > 1:
        for node, share in zip(nodes, _polynomial_shares(name, nodes, axis["degree"]), strict=True):
            factors[node].append(share)
    return factors


def _polynomial_shares(name: str, nodes: list[float], degree: int) -> list[Polynomial]:
    """Least-squares weights from polynomials orthogonal on the nodes (Forsythe, 1957)."""
    centre, scale = (nodes[0] + nodes[-1]) / 2, (nodes[-1] - nodes[0]) / 2
    points = [(node - centre) / scale for node in nodes]
    size = min(degree + 1, len(nodes))
    shares = [[0.0] * size for _ in nodes]
    previous, current, previous_norm = [0.0] * size, [1.0] + [0.0] * (size - 1), 1.0
    for _ in range(size):
        values = [sum(c * u**power for power, c in enumerate(current)) for u in points]
        norm = sum(value**2 for value in values)
        for share, value in zip(shares, values, strict=True):
            share[:] = [s + c * value / norm for s, c in zip(share, current, strict=True)]
        alpha = sum(u * value**2 for u, value in zip(points, values, strict=True)) / norm
        following = [
            raised - alpha * c - norm / previous_norm * p
            for raised, c, p in zip([0.0, *current[:-1]], current, previous, strict=True)
        ]
        previous, current, previous_norm = current, following, norm
    return [Polynomial(name, centre, scale, tuple(share)) for share in shares]
