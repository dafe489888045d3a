"""Late entry, intervals and rounded times."""

import numpy as np
import pytest
from scipy import optimize, stats

from analytic import fit_law
from analytic.fitting.rounding import as_intervals, grid_step

INF = np.inf
WEIBULL = stats.weibull_min(2)
PEERS = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "weibull3": lambda shape, scale, location: stats.weibull_min(shape, location, scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}


def observe(rng, size, *, late, inspected, law=WEIBULL):
    """Each unit is followed through three periods of its own length."""
    entry = rng.uniform(-0.3, 1.2, size).clip(0) * late
    lives, period = law.isf(law.sf(entry) * rng.random(size)), rng.uniform(0.2, 0.6, size)
    passed = np.minimum((lives - entry) // period, 3)
    low, high = entry + passed * period, entry + (passed + 1) * period
    if not inspected:
        low, high = np.where(passed < 3, lives, low), lives
    return low, np.where(passed < 3, high, INF), entry


@np.errstate(all="ignore")
def log_likelihood(peer, low, high, entry):
    exact, before = low == high, np.where(low > 0, peer.sf(low), 1)
    chances = np.where(exact, peer.pdf(low), before - peer.sf(high))
    return np.nan_to_num(np.log(chances).sum() - peer.logsf(entry[entry > 0]).sum(), nan=-INF)


@pytest.mark.parametrize(
    ("law", "inspected"),
    [*((law, False) for law in PEERS), *((law, True) for law in PEERS if law != "weibull3")],
)
def test_fits_with_late_entry_maximise_scipys_likelihood(law, inspected):
    truth = stats.weibull_min(2, 0.2) if law == "weibull3" else WEIBULL
    low, high, entry = observe(
        np.random.default_rng(1), 150, late=1, inspected=inspected, law=truth
    )
    fit = fit_law(low, high, entry=entry, law=law)
    found = np.array([*fit.parameters.values()])

    def depth(values):
        return -log_likelihood(PEERS[law](*values), low, high, entry)

    assert fit.log_likelihood == pytest.approx(-depth(found))
    best = optimize.minimize(depth, 0.95 * found, method="Nelder-Mead")
    assert found == pytest.approx(best.x, abs=2e-3)


@np.errstate(divide="ignore")  # scipy takes the logarithm of zero.
def test_lives_censored_in_every_way_agree_with_scipy():
    low, high, _ = observe(np.random.default_rng(2), 80, late=0, inspected=True)
    low[:20] = high[:20] = WEIBULL.rvs(20, random_state=3)
    data = stats.CensoredData.interval_censored(np.where(low > 0, low, -INF), high)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert fit_law(low, high).parameters == pytest.approx({"shape": shape, "scale": scale}, 1e-4)


@pytest.mark.parametrize("inspected", [False, True])
def test_a_large_sample_is_condensed_without_moving_the_fit(inspected):
    low, high, entry = observe(np.random.default_rng(4), 20_000, late=1, inspected=inspected)
    fit = fit_law(low, high, entry=entry)
    for name, (least, most) in fit.intervals.items():
        moved = (
            fit.parameters | {name: fit.parameters[name] + x * (most - least) / 4} for x in (-1, 1)
        )
        below, above = (log_likelihood(PEERS["weibull"](**p), low, high, entry) for p in moved)
        standard_errors = (above - below) / 2 / (2 * fit.log_likelihood - above - below)
        assert abs(standard_errors) < 0.01


@pytest.mark.parametrize(("late", "inspected"), [(1, False), (0, True)])
def test_intervals_cover_and_the_test_of_fit_keeps_its_level(late, inspected):
    rng, runs, hits = np.random.default_rng(5), 50 if inspected else 100, []
    for _ in range(runs):
        low, high, entry = observe(rng, 80, late=late, inspected=inspected)
        fit = fit_law(low, high, entry=entry, confidence=0.8)
        covered = [a < x < b for (a, b), x in zip(fit.intervals.values(), (2, 1), strict=True)]
        hits.append([*covered, fit.p_value() > 0.2])
    assert np.mean(hits, axis=0) == pytest.approx(0.8, abs=3 * np.sqrt(0.16 / runs))


@pytest.mark.parametrize("inspected", [False, True])
def test_a_wrong_law_is_rejected(inspected):
    low, high, entry = observe(np.random.default_rng(6), 300, late=1, inspected=inspected)
    assert fit_law(low, high, entry=entry, law="exponential").p_value() < 1e-3


def test_counts_by_period_get_the_usual_test_of_counts():
    edges, counts = np.array([0, 100, 250, 500, 900, INF]), np.array([3, 17, 12, 15, 43])
    fit = fit_law(edges[:-1], edges[1:], counts)
    expected = counts.sum() * np.diff(PEERS["weibull"](**fit.parameters).cdf(edges))
    test = stats.power_divergence(counts, expected, ddof=2, lambda_="log-likelihood")
    assert fit.p_value() == pytest.approx(test.pvalue, rel=1e-3)


@pytest.mark.parametrize("inspected", [False, True])
def test_the_points_lie_on_the_law_though_the_young_ages_were_not_seen(inspected):
    low, high, entry = observe(np.random.default_rng(7), 9000, late=1, inspected=inspected)
    fit = fit_law(low[entry > 0.6], high[entry > 0.6], entry=entry[entry > 0.6])
    times, shares = fit.points
    assert shares == pytest.approx(WEIBULL.cdf(times), abs=0.1)
    assert fit.goodness["ks_distance"] < 0.1
    assert "No unit was seen before age 0.6" in fit.warnings[0]


def test_rank_regression_takes_overlapping_intervals():
    low, high, _ = observe(np.random.default_rng(8), 3000, late=0, inspected=True)
    found = fit_law(low, high, method="rank").parameters
    assert found == pytest.approx({"shape": 2, "scale": 1}, rel=0.1)


@pytest.mark.parametrize(
    ("entry", "options", "cause"),
    [
        (5, {"method": "rank"}, "does not allow for late entry"),
        (11, {}, "before its entry"),
        ([10.1, 10.2, 10.5, 11, 13, 900], {}, "every life ends at its entry"),
        *((10, {"law": law}, "seen before age 10") for law in ("weibull", "gamma", "lognormal")),
    ],
)
def test_what_late_entry_rules_out_is_refused(entry, options, cause):
    times = [10.1, 10.2, 10.5, 11, 13, 900]
    with pytest.raises(ValueError, match=cause):
        fit_law(times, times, entry=entry, **options)


MONTHS = np.cumsum([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31] * 5) * 24.0


@pytest.mark.parametrize(
    ("dated", "step"),
    [
        (lambda t: np.ceil(t) * 730, 730),
        (lambda t: np.ceil(t) * 0.1, 0.1),
        (lambda t: np.floor(t) * 100 + 50, 100),
        (lambda t: MONTHS[t.astype(int)], 730),
        (lambda t: np.r_[t[:10], np.ceil(t[10:])], 1),
        (lambda t: t, None),
        (lambda t: np.ceil(t * 1000), None),
        (lambda t: np.ceil(t * 30), None),
        (lambda t: np.repeat(t[:6], 5), None),
    ],
)
def test_a_coarse_grid_is_found_in_the_ties(dated, step):
    times = dated(np.random.default_rng(9).exponential(3, 200))
    assert grid_step(times, times, np.ones(times.size)) == (step and pytest.approx(step, rel=0.01))


@pytest.mark.parametrize(("way", "start"), [("up", -1), ("nearest", -0.5), ("down", 0)])
def test_rounded_times_become_intervals_that_meet(way, start):
    times = np.array([0.1, 0.2, 0.3, 0.45])
    low, high = as_intervals(times, np.r_[times[:3], INF], 0.1, way)
    assert low == pytest.approx([*(times[:3] + 0.1 * start), 0.45])
    assert list(high) == [*low[1:3], pytest.approx(0.4 + 0.1 * start), INF]
