"""Print peers.json: what SciPy and statsmodels give on seeded samples."""

import json
import warnings
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.stats import diagnostic
from statsmodels.tsa import stattools


def pair(result: Any) -> list[float]:
    """Return a test's statistic and p-value."""
    return [float(result[0]), float(result[1])]


def case(n: int, kind: str) -> dict[str, Any]:
    """Draw two related samples and run each test that their size allows."""
    rng = np.random.default_rng(n)
    x = rng.standard_t(4, n) if kind == "heavy" else rng.normal(size=n)
    if kind == "walk":
        x = np.cumsum(x) / 8
    decimals = 0 if kind == "ties" else 4
    x, y = x.round(decimals), (0.2 * x + rng.normal(size=n)).round(decimals)
    exact = n < 50 and kind != "ties"
    tests = {
        "jarque_bera": pair(stats.jarque_bera(x)),
        "shapiro": pair(stats.shapiro(x)),
        "kolmogorov": pair(stats.kstest(x, "norm", method="exact")),
        "pearson": pair(stats.pearsonr(x, y)),
        "spearman": pair(stats.spearmanr(x, y)),
        "kendall": pair(stats.kendalltau(x, y, method="exact" if exact else "asymptotic")),
    }
    if n >= 30:
        ljung = diagnostic.acorr_ljungbox(x, lags=[6], model_df=2)
        tests["anderson_normal"] = pair(diagnostic.normal_ad(x))
        tests["adf"] = pair(stattools.adfuller(x, 3, "ct", autolag=None))
        tests["ljung_box"] = pair(ljung.to_numpy()[0])
        tests["arch_lm"] = pair(diagnostic.het_arch(x - x.mean(), nlags=3))
    return {
        "name": f"{kind} {n}",
        "x": x.tolist(),
        "y": y.tolist(),
        "tests": tests,
        "summary": [
            np.median(x),
            x.std(ddof=1),
            stats.skew(x),
            stats.kurtosis(x),
            np.quantile(x, 0.9),
        ],
        "pacf": stattools.pacf(x, 5, "ldb")[1:].tolist() if n >= 30 else [],
    }


def main() -> None:
    """Print one case a line."""
    warnings.simplefilter("ignore")
    sizes = {"normal": [3, 4, 5, 6, 11, 12, 30, 60], "heavy": [45, 200]}
    sizes |= {"ties": [40, 150], "walk": [80, 120]}
    cases = [case(n, kind) for kind, ns in sizes.items() for n in ns]
    print("[\n" + ",\n".join(json.dumps(c) for c in cases) + "\n]")


if __name__ == "__main__":
    main()
