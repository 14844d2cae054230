"""Times one peer on one thread: `peers.py NAME` prints its median, its peak memory and a result to check it by."""

import json
import os
import resource
import statistics
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Callable

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"
# A pinned, older BLAS kernel would slow the peers.
for variable in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(variable, None)

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, gmres, splu
from scipy.stats import binom


def workload(name: str) -> dict:
    return json.loads((Path(__file__).parent / "workloads" / f"{name}.json").read_text())


def timed(work: Callable, runs: int) -> tuple[float, object]:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        result = work()
        times.append(1e3 * (time.perf_counter() - started))
    return statistics.median(times), result


def superlu(chain: sparse.spmatrix) -> tuple[float, np.ndarray]:
    """Factor and solve only, with the first state pinned, by the better of two orderings."""
    balance = (sparse.identity(chain.shape[0]) - chain).T.tocsc()
    matrix, right = balance[1:, 1:].tocsc(), -balance[1:, 0].toarray().ravel()
    trials = [timed(lambda: splu(matrix, permc_spec=order).solve(right), 5) for order in ("NATURAL", "COLAMD")]
    ms, rest = min(trials, key=lambda trial: trial[0])
    return ms, np.concatenate([[1], rest])


def moving(targets: np.ndarray, levels: int) -> sparse.spmatrix:
    return sparse.csr_matrix((np.ones(levels), (np.arange(levels), targets)), shape=(levels, levels))


def tagged(equivalents: dict) -> dict:
    """The slot chain. A batch under way is a state of its own, which keeps the matrix sparse and suits SuperLU best."""
    scenario = workload("tagged-1000")
    slots, more = scenario["service_slots"], 1 - 1 / scenario["batch"]["geometric"]
    levels = slots * (scenario["buffer"] + 1)
    phases = np.kron(equivalents["/tagged/transition"], equivalents["/background/transition"])
    own, other = np.repeat(equivalents["/tagged/arrival"], 2), np.tile(equivalents["/background/arrival"], 2)
    level = np.arange(levels)
    fits = lambda at: at + slots < levels
    part = lambda where, to, kinds, block: sparse.kron(
        sparse.diags(where * 1.0) @ moving(np.minimum(to, levels - 1), levels),
        np.kron(np.outer(np.eye(2)[kinds[0]], np.eye(2)[kinds[1]]), block),
        format="csr",
    )
    chain = part(fits(level), level + slots, (1, 1), more * np.eye(4))
    chain += part(np.where(fits(level), 1 - more, 1), level, (1, 0), np.eye(4))
    for has_own, has_other in product((0, 1), repeat=2):
        block = phases * (own if has_own else 1 - own) * (other if has_other else 1 - other)
        at = np.maximum(level, 1) - 1
        at = at + slots * has_own * fits(at)
        starts = fits(at) * has_other
        chain += part(starts, at + slots, (0, 1), block) + part(1 - starts, at, (0, 0), block)
    chain.eliminate_zeros()
    # The first state must be one that the chain visits.
    order = np.roll(np.arange(chain.shape[0]), -3)
    ms, mass = superlu(chain[order][:, order])
    by_level = np.roll(mass, 3).reshape(levels, 2, 4)[:, 0].sum(axis=1)
    return {"ms": ms, "measures": {"mean_in_system": by_level @ np.ceil(level / slots) / by_level.sum()}}


def geometric(_: dict) -> dict:
    scenario = workload("geometric-32")
    source, levels = scenario["sources"][0], scenario["capacity"]
    count, stop, start = source["count"], 1 / source["on"]["geometric"], 1 / source["off"]["geometric"]
    on, level = np.arange(count + 1), np.arange(levels)
    phases = np.array([np.convolve(binom.pmf(on[: n + 1], n, 1 - stop), binom.pmf(on[: count - n + 1], count - n, start)) for n in on])
    chain = sum(sparse.kron(moving(np.clip(level + n - 1, 0, levels - 1), levels), phases * (on == n)[:, None], format="csr") for n in on)
    chain.eliminate_zeros()
    ms, mass = superlu(chain)
    return {"ms": ms, "measures": {"mean_in_queue": mass.reshape(levels, -1).sum(axis=1) @ level / mass.sum()}}


def lumped(single: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The chain of how many of `count` sources are in each phase, built by adding one source at a time."""
    states, moves, unit = [(0,) * len(single)], np.ones((1, 1)), np.eye(len(single), dtype=int)
    for _ in range(count):
        grown = [[tuple(state + step) for state in np.array(states)] for step in unit]
        longer = {state: index for index, state in enumerate(sorted({state for row in grown for state in row}))}
        added = np.array([[longer[state] for state in row] for row in grown])
        phase, parent = np.unravel_index(np.unique(added, return_index=True)[1], added.shape)
        rows, moves = moves[parent], np.zeros((len(longer), len(longer)))
        for to, columns in enumerate(added):
            moves[:, columns] += rows * single[phase, to][:, None]
        states = list(longer)
    return np.array(states), moves


def hypergeometric(_: dict) -> dict:
    """GMRES to 1e-8, preconditioned by the slots in which no source changes phase. Building is timed too."""
    scenario = workload("hypergeometric-20")
    source, levels = scenario["sources"][0], scenario["capacity"]

    def solve() -> float:
        weights, ends = [], []
        for period in (source["off"], source["on"]):
            mean, scv = period["hypergeometric"]["mean"], period["hypergeometric"]["scv"]
            common = 0.5 + np.sqrt(0.25 - 1 / (2 * (scv + 1 + 1 / mean)))
            weights.append(np.array([common, 1 - common]))
            ends.append(2 * weights[-1] / mean)
        single = np.block([[np.diag(1 - ends[0]), np.outer(ends[0], weights[1])], [np.outer(ends[1], weights[0]), np.diag(1 - ends[1])]])
        states, moves = lumped(single, source["count"])
        cells, level, size = states[:, 2:].sum(axis=1), np.arange(levels), len(states) * levels
        lands = np.clip(level + cells[:, None] - 1, 0, levels - 1) + levels * np.arange(len(states))[:, None]
        shift = moving(lands.ravel(), size).T.tocsr()
        staying = splu((sparse.identity(size) - sparse.diags(np.repeat(moves.diagonal(), levels)) @ shift).tocsc())
        first = np.eye(1, size).ravel()
        balance = lambda x: x - (moves.T @ (shift @ x).reshape(-1, levels)).ravel() + first * x.sum()
        mass, _ = gmres(LinearOperator((size, size), balance), first, M=LinearOperator((size, size), staying.solve), rtol=1e-8, restart=200)
        return mass.reshape(-1, levels).sum(axis=0) @ level

    ms, mean = timed(solve, 3)
    return {"ms": ms, "measures": {"mean_in_queue": mean}}


def line_solver(_: dict) -> dict:
    from line_solver.api.qsys import qsys_mapg1k

    scenario = workload("mmpp-d-500")
    d1 = np.diag(scenario["arrivals"]["rates"])
    d0 = np.array(scenario["arrivals"]["generator"]) - d1
    ms, result = timed(lambda: qsys_mapg1k(d0, d1, {"type": "det", "d": 1.0}, scenario["capacity"]), 5)
    return {"ms": ms, "measures": {"loss": result["lossProbability"]}}


def balanced_service() -> tuple[dict, np.ndarray, np.ndarray]:
    """m-h2-100, with the chances and rates of its two exponentials."""
    scenario = workload("m-h2-100")
    scv = scenario["service"]["scv"]
    chances = 0.5 + np.array([0.5, -0.5]) * np.sqrt((scv - 1) / (scv + 1))
    return scenario, chances, 2 * chances / scenario["service"]["mean"]


def most_queue(_: dict) -> dict:
    """Takahashi and Takami's iteration. Its default of 200 levels cuts the queue short, so it gets 400."""
    from most_queue.random.distributions import H2Params
    from most_queue.theory.calc_params import TakahashiTakamiParams
    from most_queue.theory.fifo.mgn_takahasi import MGnCalc

    scenario, chances, rates = balanced_service()

    def solve() -> float:
        queue = MGnCalc(scenario["servers"], calc_params=TakahashiTakamiParams(N=400))
        queue.set_sources(scenario["arrivals"]["rate"])
        queue.set_servers(H2Params(p1=chances[0], mu1=rates[0], mu2=rates[1]))
        return float(np.real(queue.run().w[0]))

    ms, wait = timed(solve, 1)
    return {"ms": ms, "measures": {}, "rough": {"mean_wait": wait}}


def line_solver_servers(_: dict) -> dict:
    from line_solver.api.qsys.mapphc import qsys_mapphc

    scenario, chances, rates = balanced_service()
    rate = np.array([[scenario["arrivals"]["rate"]]], dtype=float)
    ms, result = timed(lambda: qsys_mapphc(-rate, rate, chances, -np.diag(rates), scenario["servers"], num_w_moms=1), 1)
    return {"ms": ms, "measures": {"mean_wait": float(result.meanWaitingTime)}}


def line_solver_network(_: dict) -> dict:
    from line_solver.api.pfqn import pfqn_mva

    classes = workload("network-3-classes")["classes"]
    demands, jobs = np.array([own["service"] for own in classes]).T, np.array([own["population"] for own in classes])
    ms, result = timed(lambda: pfqn_mva(demands[:-1], jobs, demands[-1]), 3)
    return {"ms": ms, "measures": {"class_1_throughput": float(np.ravel(result[0])[0])}}


def ciw_events(_: dict) -> dict:
    """M/D/1/10 at load 0.8. An event is an arrival or a departure."""
    import ciw

    def run() -> int:
        ciw.seed(1)
        distributions = {"arrival_distributions": [ciw.dists.Exponential(0.8)], "service_distributions": [ciw.dists.Deterministic(1)]}
        simulation = ciw.Simulation(ciw.create_network(**distributions, number_of_servers=[1], queue_capacities=[9]))
        simulation.simulate_until_max_time(40_000)
        return simulation.nodes[0].number_of_individuals + simulation.nodes[-1].number_of_completed_individuals

    ms, events = timed(run, 3)
    return {"ms": ms, "events": events, "measures": {}}


def tandem(name: str) -> dict:
    """Factor and solve only, with the empty state pinned, by the better of two fill-reducing orderings."""
    size = workload(name)["parameters"]["K"] + 1
    up, down, same = sparse.eye(size, k=1), sparse.eye(size, k=-1), sparse.eye(size)
    moves = (0.9 * sparse.kron(up, same) + sparse.kron(down, up) + sparse.kron(same, down)).tocsr()
    balance = (sparse.diags(np.asarray(moves.sum(axis=1)).ravel()) - moves).T.tocsc()
    matrix, right = balance[1:, 1:].tocsc(), -balance[1:, 0].toarray().ravel()
    trials = [timed(lambda: splu(matrix, permc_spec=order).solve(right), 3) for order in ("COLAMD", "MMD_AT_PLUS_A")]
    ms, rest = min(trials, key=lambda trial: trial[0])
    mass = np.concatenate([[1], rest]).reshape(size, size)
    return {"ms": ms, "measures": {"mean_x": float(np.arange(size) @ mass.sum(axis=1) / mass.sum())}}


def tandem_300(_: dict) -> dict:
    return tandem("tandem-300")


def tandem_500(_: dict) -> dict:
    return tandem("tandem-500")


def storm(_: dict) -> dict:
    """tandem-300 as a Prism program, explored and solved with Storm's defaults."""
    import stormpy

    size = workload("tandem-300")["parameters"]["K"]
    with tempfile.NamedTemporaryFile("w", suffix=".sm") as file:
        file.write(f"""ctmc
            module tandem
                x: [0..{size}]; y: [0..{size}];
                <> x < {size} -> 0.9: (x' = x + 1);
                <> x > 0 & y < {size} -> 1: (x' = x - 1) & (y' = y + 1);
                <> y > 0 -> 1: (y' = y - 1);
            endmodule
            rewards true: x; endrewards""")
        file.flush()
        program = stormpy.parse_prism_program(file.name)
    questions = stormpy.parse_properties("R=? [S]", program)

    def solve() -> float:
        return stormpy.model_checking(stormpy.build_model(program, questions), questions[0]).get_max()

    ms, mean = timed(solve, 1)
    return {"ms": ms, "measures": {}, "rough": {"mean_x": mean}}


if __name__ == "__main__":
    outcome = globals()[sys.argv[1]](json.loads(sys.argv[2]))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps({**outcome, "bytes": peak}))
