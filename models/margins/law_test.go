package margins

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// below integrates g against the plain density up to c, in pieces that end at its kink.
func below(l law, c float64, g func(z float64) float64) float64 {
	f := func(z float64) float64 { return g(z) * plainDensity(z, l.skew, l.t.Nu()) }
	mode := min(c, -l.shift/l.spread)
	tail := quad.Fixed(func(s float64) float64 { return f(mode-math.Sinh(s)) * math.Cosh(s) }, 0, 30, 400, nil, 0)
	return tail + quad.Fixed(f, mode, c, 100, nil, 0)
}

func TestLawsAgreeWithTheirDensities(t *testing.T) {
	for _, l := range []law{newLaw(1, math.Inf(1)), newLaw(1, 4), newLaw(0.6, 3.5), newLaw(1.7, 9), newLaw(0.9, 300)} {
		t.Run(fmt.Sprint(l.skew, l.t.Nu()), func(t *testing.T) {
			fast := l.quantiles(l.t.Table().Quantile)
			for _, p := range []float64{1e-4, 0.01, 0.3, 0.5, 0.8, 0.99} {
				z := l.quantile(p)
				first, second := l.momentsBelow(z)
				near(t, "tabulated quantile", fast(p), z, 1e-11)
				near(t, "mirrored quantile", -l.mirror().quantile(1-p), z, 1e-9)
				near(t, "CDF", l.cdf(z), p, 1e-13)
				near(t, "density", math.Exp(l.logHeight()+l.t.LogPDF(l.plain(z))), plainDensity(z, l.skew, l.t.Nu()), 1e-11)
				near(t, "probability", below(l, z, func(float64) float64 { return 1 }), p, 1e-9)
				near(t, "first moment", below(l, z, func(z float64) float64 { return z }), first, 1e-9)
				near(t, "second moment", below(l, z, func(z float64) float64 { return z * z }), second, 1e-9)
			}
		})
	}
}

func TestNormalRiskIsTheTextbooks(t *testing.T) {
	g := must(New(Spec{Mean: EstimatedMean}, map[string]float64{"mu": 0.1, "omega": 4}))
	near(t, "VaR", must(g.VaR(0.99)), 2*2.326347874-0.1, 1e-8)
	near(t, "ES", must(g.ES(0.99)), 2*2.665214220-0.1, 1e-8)
	near(t, "upper VaR", must(g.UpperTail().VaR(0.99)), 2*2.326347874+0.1, 1e-8)
}
