"""The marginals of each component that a search, tables or a list of its models can count exactly."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import compress

from xorc import prices
from xorc.algorithms.buckets.network import network_of
from xorc.algorithms.buckets.plan import FLOAT_LIMITS, plan_buckets
from xorc.algorithms.decomposition import preprocessed, with_defined
from xorc.algorithms.dpll import Dpll
from xorc.algorithms.exact import SEARCH_CLAUSES
from xorc.algorithms.marginals.dpll import weights_by_dpll
from xorc.algorithms.marginals.share import Shares, by_weight
from xorc.algorithms.residual import Residual
from xorc.algorithms.sampling.model_list import KeepingEnumerator
from xorc.sat import Meter

Algorithm = Callable[[Residual, Meter], Shares | None]


class ExactMarginals:
    """For counted variables that are not in the backbone. `shares` has the literals of those that are done.

    Preprocessing keeps them as it keeps weighted ones, so that none has to be computed from the others.
    """

    def __init__(self, whole: Residual, variables: Iterable[int], meter: Meter) -> None:
        self._variables, self._meter, self.shares = set(variables), meter, Shares()
        pinned = dict.fromkeys(self._variables & whole.formula.mentioned, (1, 1)) | dict(whole.weights)
        decomposition = preprocessed(whole._replace(weights=pinned), meter)
        for variable in self._variables.intersection(decomposition.free) | self._variables - whole.formula.mentioned:
            self.shares |= by_weight(variable, *whole.weights.get(variable, (1, 1)))
        self._left = [
            with_defined(each, meter)._replace(weights={v: pair for v, pair in each.weights.items() if pair != (1, 1)})
            for each in decomposition.residuals
            if not self._variables.isdisjoint(each.origins)
        ]

    def search(self, steps: int) -> None:
        self._try(partial(_by_search, steps))

    def eliminate(self) -> None:
        self._try(_by_tables)

    def enumerate(self, most: int) -> None:
        self._try(partial(_by_enumeration, most))

    @property
    def components_left(self) -> int:
        return len(self._left)

    def _try(self, algorithm: Algorithm) -> None:
        components, self._left = self._left, []
        for residual in components:
            self._meter.seconds_left()
            if (shares := algorithm(residual, self._meter)) is None:
                self._left.append(residual)
                continue
            for variable, origin in enumerate(residual.origins, 1):
                if origin in self._variables and variable in shares:
                    self.shares |= {origin: shares[variable], -origin: shares[-variable]}


def _by_search(steps: int, residual: Residual, meter: Meter) -> Shares | None:
    if residual.size > SEARCH_CLAUSES:
        return None
    plain = residual.widened()
    if (total := (search := Dpll(plain, steps, residual.weights)).total()) is None:
        meter.spend(prices.PYTHON_WORK * steps)
        return None
    return _shares_of(plain.counted, weights_by_dpll(search), total)


def _by_tables(residual: Residual, meter: Meter) -> Shares | None:
    if (plan := plan_buckets(network_of(residual.widened(), residual.weights), FLOAT_LIMITS, meter)) is None:
        return None
    from xorc.algorithms.marginals.tables import shares_by_tables

    return shares_by_tables(plan, residual.weights, meter)


def _by_enumeration(most: int, residual: Residual, meter: Meter) -> Shares | None:
    widened = residual._replace(formula=residual.widened())
    if not (enumerator := KeepingEnumerator(widened, meter).extend(most)).is_all:
        return None
    models, true = enumerator.model_list, Counter[int]()
    for row, weight in zip(models.rows, models.weights):
        true.update(dict.fromkeys(compress(models.variables, row), weight))
    return _shares_of(models.variables, true, enumerator.weight)


def _shares_of(variables: Iterable[int], true: Counter[int], total: int) -> Shares:
    pairs = (by_weight(variable, total - true[variable], true[variable]) for variable in variables)
    return {literal: share for pair in pairs for literal, share in pair.items()}
