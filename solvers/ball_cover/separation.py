"""New witnesses: the clients that a whole or fractional cover serves worst."""

from collections.abc import Iterable

import numpy as np

from optbench.lp_models.model import Floats, Indices
from optbench.solvers.ball_cover.traces import Cover, Traces


def missed(traces: Traces, cover: Cover) -> Indices:
    """The clients outside every ball, the farthest first."""
    balls, size = traces.balls, len(traces.balls.space.clients)
    horizon = 2 * balls.reaches[-1] + 1
    inside, excess = np.zeros(size, bool), np.full(size, 2.0)
    for site, kind in cover:
        traces.control.check()
        clients, distances = traces.witnesses.clients_near(site, horizon)
        inside[clients[distances <= balls.reaches[kind]]] = True
        beyond = (distances / horizon).astype(float) - balls.reaches[kind] / horizon
        excess[clients] = np.minimum(excess[clients], beyond)
    outside = traces.random.permutation(np.flatnonzero(~inside))
    return outside[np.argsort(-excess[outside], kind="stable")]


def coverage(traces: Traces, shares: Iterable[tuple[int, int, float]]) -> Floats:
    """How much of each client the (site, class, share) placements cover."""
    reaches, total = traces.balls.reaches, np.zeros(len(traces.balls.space.clients))
    for site, kind, share in shares:
        traces.control.check()
        clients, distances = traces.witnesses.clients_near(site, reaches[-1])
        total[clients[distances <= reaches[kind]]] += share
    return total


def add_spread(traces: Traces, ranked: Indices, most: int) -> int:
    """Make witnesses of the first clients that are not near one another, and count them."""
    witnesses, reaches = traces.witnesses, traces.balls.reaches
    ranked, added = ranked[~witnesses.chosen[ranked]], 0
    apart = reaches[len(reaches) // 2] // 2
    while len(ranked) and added < most:
        traces.control.check()
        client, ranked = int(ranked[0]), ranked[1:]
        witnesses.add(client)
        added += 1
        sites, distances = witnesses.sites_near(client, reaches[-1])
        if len(sites) and len(ranked) > most and not traces.balls.outliers:
            near = np.zeros(len(witnesses.chosen), bool)
            near[witnesses.space.clients_near(int(sites[distances.argmin()]), apart)[0]] = True
            ranked = ranked[~near[ranked]]
    traces.catch_up()
    return added


def holds_everywhere(traces: Traces, cover: Cover) -> bool:
    """Whether a cover of the witnesses covers the clients. If not, the witnesses grow."""
    outside = missed(traces, cover)
    if len(outside) <= traces.balls.outliers:
        return True
    add_spread(traces, outside, 2 + (len(cover) + traces.balls.outliers) // 2 + traces.count // 16)
    return False


def tighten(
    traces: Traces, shares: Iterable[tuple[int, int, float]], wanted: float, *, rough: bool = False
) -> bool:
    """Add witnesses that a fractional cover serves less than is wanted. False if there are none.

    A `rough` cover falls short on some witnesses too, so only clients below all of those count.
    """
    covered = coverage(traces, shares)
    if rough:
        wanted = min(wanted, covered[traces.witnesses.clients].min())
    short = traces.random.permutation(np.flatnonzero(covered < wanted - 1e-9))
    ranked = short[np.argsort(covered[short], kind="stable")]
    return add_spread(traces, ranked, 5 + traces.count // 8) > 0
