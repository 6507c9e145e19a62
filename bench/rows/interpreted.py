"""Code that a user writes in a cell, beside the same on bare yaegi and on CPython."""

import math
from collections.abc import Callable

from bench.harness import ROOT, Row, Setting, Timing, Work, in_cell, in_python, output_of, parse_timing

GARCH = """
func work() float64 {
	returns := make([]float64, 3000)
	for i := range returns {
		returns[i] = float64(i*7919%2001-1000) / 500
	}
	total := 0.0
	for pass := 0; pass < 50; pass++ {
		variance := 1.0
		for _, r := range returns {
			total += math.Log(variance) + r*r/variance
			variance = 0.05 + 0.1*r*r + 0.85*variance
		}
	}
	return total
}
"""

CALLS = """
func fib(n int) int {
	if n < 2 {
		return n
	}
	return fib(n-1) + fib(n-2)
}

func work() float64 { return float64(fib(25)) }
"""

MAPS = """
func work() float64 {
	counts := map[int]int{}
	for i := 0; i < 200000; i++ {
		counts[i*31%1009] += i
	}
	return float64(counts[7])
}
"""


def garch(_: Setting) -> Work:
    """Return GARCH in Python."""

    def work() -> list[float]:
        returns = [(i * 7919 % 2001 - 1000) / 500 for i in range(3000)]
        total = 0.0
        for _ in range(50):
            variance = 1.0
            for r in returns:
                total += math.log(variance) + r * r / variance
                variance = 0.05 + 0.1 * r * r + 0.85 * variance
        return [total]

    return work


def calls(_: Setting) -> Work:
    """Return CALLS in Python."""

    def fib(n: int) -> int:
        return n if n < 2 else fib(n - 1) + fib(n - 2)

    return lambda: [fib(25)]


def maps(_: Setting) -> Work:
    """Return MAPS in Python."""

    def work() -> list[float]:
        counts: dict[int, int] = {}
        for i in range(200_000):
            key = i * 31 % 1009
            counts[key] = counts.get(key, 0) + i
        return [counts[7]]

    return work


def rows(key: str, work: str, source: str, python: Callable[[Setting], Work], loop: bool = True) -> list[Row]:
    """Return one program's two rows. Lowering may cost 25% on a loop, which is a ratio of 0.8."""

    def on_yaegi(setting: Setting) -> Timing:
        program = setting.folder / "program.go"
        program.write_text(source)
        return parse_timing(output_of(["go", "run", "./bench/rawyaegi", program, f"{setting.seconds}s"], ROOT))

    ours = in_cell("return []float64{work()}", setup="// %%" + source)
    return [
        Row(f"interpreted-{key}-yaegi", work, ours, peer="bare yaegi", theirs=on_yaegi, target=0.8 if loop else None),
        Row(f"interpreted-{key}-cpython", work, ours, peer="CPython", theirs=in_python(python)),
    ]


ROWS = [
    *rows("garch", "In a cell: a GARCH loop, 150,000 steps", GARCH, garch),
    *rows("calls", "In a cell: recursive calls, fib(25)", CALLS, calls, loop=False),
    *rows("maps", "In a cell: 200,000 map updates", MAPS, maps),
]
