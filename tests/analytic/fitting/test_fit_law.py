import numpy as np
import pytest
from scipy import stats

from analytic import fit_law
from analytic.fitting import rank_laws

INF = np.inf


@pytest.mark.parametrize(
    ("options", "shape", "scale"),
    [
        ({"method": "rank"}, 1.408221, 771.880),
        ({"method": "rank", "regress": "x"}, 1.411430, 771.256),
        ({}, 1.803398, 748.582),
    ],
)
def test_the_shot_blaster(options, shape, scale):
    times = [515, 740, 165, 915, 1320, 330]
    fit = fit_law(times, times, **options)
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=2e-6)


@pytest.mark.parametrize(
    ("failures", "counts", "end", "shape", "scale"),
    [
        (
            [54, 187, 216, 240, 244, 335, 361, 373, 375, 386],
            [1] * 10 + [10],
            500,
            1.720797,
            606.528,
        ),
        ([1, 2, 3, 4, 5], [1] * 5 + [100], 6, 1.215545, 71.83222),
        ([2, 8, 9, 20], [1, 9, 5, 10, 75], 20, 1.809364, 40.07245),
    ],
)
@pytest.mark.parametrize("unit", [1e-3, 1, 1e8])
def test_censored_fits_in_any_unit(failures, counts, end, shape, scale, unit):
    fit = fit_law(np.r_[failures, end] * unit, np.r_[failures, INF] * unit, counts)
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale * unit}, rel=2e-6)


def test_a_fixed_shape():
    times = [2500, 3600, 4000, 4800, 5500]
    assert fit_law(times, times, fixed={"shape": 3}).law.scale == pytest.approx(4320.50, abs=0.01)


@pytest.mark.parametrize(
    ("law", "peer", "held", "size"),
    [
        ("weibull", stats.weibull_min, {"floc": 0}, 8000),
        ("weibull3", stats.weibull_min, {"loc": 0}, 200),
        ("lognormal", stats.lognorm, {"floc": 0}, 60),
        ("gamma", stats.gamma, {"floc": 0}, 60),
        ("normal", stats.norm, {}, 60),
        ("exponential", stats.expon, {"floc": 0}, 60),
    ],
)
@np.errstate(invalid="ignore")  # The search in scipy strays outside the support.
def test_censored_fits_agree_with_scipy(law, peer, held, size):
    rng = np.random.default_rng(1)
    lives, ends = 1 + 2 * rng.weibull(2.5, size), rng.uniform(1.5, 7, size)
    times, cut = np.minimum(lives, ends), ends < lives
    found = peer(*peer.fit(stats.CensoredData.right_censored(times, cut), **held))
    fit = fit_law(times, np.where(cut, INF, times), law=law)
    expected = found.logpdf(times[~cut]).sum() + found.logsf(times[cut]).sum()
    assert fit.log_likelihood == pytest.approx(expected, abs=1e-3)
    assert fit.mean == pytest.approx(found.mean(), rel=1e-3)


def test_intervals_and_band_cover():
    rng, runs, hits = np.random.default_rng(2), 150, []
    for lives in rng.weibull(2, (runs, 60)):
        fit = fit_law(np.minimum(lives, 1.2), np.where(lives > 1.2, INF, lives), confidence=0.8)
        bounds = [*fit.intervals.values(), np.ravel(fit.band([1]))]
        truths = [2, 1, 1 - np.exp(-1)]
        hits.append([a < x < b for (a, b), x in zip(bounds, truths, strict=True)])
    assert np.mean(hits, axis=0) == pytest.approx(0.8, abs=4 * np.sqrt(0.16 / runs))


def test_ranking_says_why_a_law_is_left_out():
    times = stats.weibull_min(0.5).ppf((np.arange(40) + 0.5) / 40)
    best = rank_laws(times, times)[0]
    assert best.name == "weibull"
    assert "no interior maximum" in best.warnings[-1]


@pytest.mark.parametrize(
    ("low", "high", "cause"),
    [
        ([5], [INF], "no failure"),
        ([5], [5], "only one failure"),
        ([5, 5], [5, 5], "same time"),
        ([0, 5], [0, 5], "time 0"),
        ([0, 5], [5, 10], "more periods"),
    ],
)
def test_hopeless_data_get_a_plain_message(low, high, cause):
    with pytest.raises(ValueError, match=cause):
        fit_law(low, high)


@np.errstate(divide="ignore")  # scipy takes the logarithm of zero.
def test_grouped_counts_agree_with_scipy():
    low, counts = np.arange(7) * 100.0, [2, 8, 20, 30, 22, 12, 4]
    data = stats.CensoredData(interval=np.repeat(np.c_[low, low + 100], counts, axis=0))
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    fit = fit_law(low, low + 100, counts)
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
