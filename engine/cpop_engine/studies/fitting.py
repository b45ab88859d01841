"""Fitting the model of delays: one factor for each airport and one for each hour, by penalised likelihood."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize  # type: ignore[import-untyped]

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.model.delays import DelayFactor, DelayModel, arrival_hour
from cpop_engine.model.schedule import Flight

Floats = NDArray[np.float64]
_SHRINKAGE = 20.0  # a factor is believed about half way once this many late flights speak for it
_WIDEST = np.log(20)  # no factor is above 20 or below a twentieth, which keeps the exponentials finite


def fit_delays(arrivals: Iterable[tuple[Flight, float]]) -> DelayModel:
    """A model, with no cost, of flights that landed so many minutes late."""
    seen = list(arrivals)
    minutes = np.array([delay for _, delay in seen], float)
    late = minutes > 0
    if not late.any():
        raise CpopError("No flight in the records landed late, so there is nothing to fit. Use a longer period.")
    airports, at = np.unique([flight.destination for flight, _ in seen], return_inverse=True)
    hours, during = np.unique([arrival_hour(flight) for flight, _ in seen], return_inverse=True)
    groups = np.stack([at, len(airports) + during])
    size = len(airports) + len(hours)
    share, shares = _log_linear(late.astype(float), groups, size, _poisson)
    mean, lengths = _log_linear(minutes[late], groups[:, late], size, _exponential)
    rows = [(str(airport), None) for airport in airports] + [("", int(hour)) for hour in hours]
    return DelayModel(
        late_share=round(min(100 * share, 100), 1),
        mean_delay=round(min(max(mean, 1), DAY)),
        factors=tuple(
            DelayFactor(airport=airport, hour=hour, share=round(often, 2), length=round(long, 2))
            for (airport, hour), often, long in zip(rows, shares, lengths, strict=True)
        ),
    )


def _poisson(log_mean: Floats, observed: Floats) -> tuple[Floats, Floats]:
    """Each observation's negative log-likelihood, and its slope. On 0 and 1 it fits shares that multiply."""
    return np.exp(log_mean) - observed * log_mean, np.exp(log_mean) - observed


def _exponential(log_mean: Floats, observed: Floats) -> tuple[Floats, Floats]:
    return log_mean + observed * np.exp(-log_mean), 1 - observed * np.exp(-log_mean)


def _log_linear(
    observed: Floats, groups: NDArray[np.intp], size: int, loss: Callable[[Floats, Floats], tuple[Floats, Floats]]
) -> tuple[float, list[float]]:
    """The usual value and each group's factor, where an observation belongs to one group in each row of `groups`."""
    centre = np.log(observed.mean())

    def objective(values: Floats) -> tuple[float, Floats]:
        effects = values[1:]
        losses, slopes = loss(centre + values[0] + effects[groups].sum(axis=0), observed)
        by_group = np.bincount(groups.ravel(), np.tile(slopes, len(groups)), size) + _SHRINKAGE * effects
        return losses.sum() + _SHRINKAGE * effects @ effects / 2, np.append(slopes.sum(), by_group)

    best = minimize(objective, np.zeros(size + 1), jac=True, bounds=[(-_WIDEST, _WIDEST)] * (size + 1)).x
    return float(np.exp(centre + best[0])), np.exp(best[1:]).tolist()
