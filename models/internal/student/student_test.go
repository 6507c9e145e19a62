package student

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

func relative(got, want float64) float64 {
	if got == want {
		return 0
	}
	return math.Abs(got/want - 1)
}

func TestAgainstMpmath(t *testing.T) {
	text, err := os.ReadFile("testdata/tails.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		var nu, x, tail float64
		if _, err := fmt.Sscanf(line, "%g,%g,%g", &nu, &x, &tail); err != nil {
			t.Fatal(err)
		}
		d := New(nu)
		// Rounding the exponent costs |log tail| ulps.
		tol := 2e-14 - 1e-15*math.Log(tail)
		if got := d.CDF(-x); !(relative(got, tail) < tol) {
			t.Errorf("ν=%g: CDF(%g) = %g, want %g", nu, -x, got, tail)
		}
		if got := d.CDF(x); !(math.Abs(got-(1-tail)) < 1e-15) {
			t.Errorf("ν=%g: CDF(%g) = %g, want %g", nu, x, got, 1-tail)
		}
		if got := d.Quantile(tail); !(relative(got, -x) < tol/min(nu, 1)+2e-16/x) {
			t.Errorf("ν=%g: Quantile(%g) = %.17g, want %g", nu, tail, got, -x)
		}
	}
}

func TestCauchyNearTheMedian(t *testing.T) {
	for _, gap := range []float64{0x1p-53, 0x1p-30, 0x1p-8} {
		if got, want := New(1).Table().Quantile(0.5+gap), math.Tan(math.Pi*gap); !(relative(got, want) < 1e-14) {
			t.Errorf("Quantile(½+%g) = %g, want %g", gap, got, want)
		}
	}
}

func TestTableMatchesPlain(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, nu := range []float64{0.5, 1, 1.3, 2, 2.01, 3, 5.5, 12, 20, 40, 300, 1e6, math.Inf(1)} {
		d := New(nu)
		table := d.Table()
		p := make([]float64, 4000)
		for i := range p {
			p[i] = math.Exp2(-1 - 25*rng.Float64())
			if i%3 == 0 {
				p[i] = 1 - p[i]
			}
		}
		x, back := make([]float64, len(p)), make([]float64, len(p))
		d.Quantiles(x, p)
		d.CDFs(back, x)
		for i := range p {
			want := d.Quantile(p[i])
			if e := max(relative(table.Quantile(p[i]), want), relative(x[i], want)); !(e < 5e-14) {
				t.Fatalf("ν=%g p=%g: quantile is off by %g", nu, p[i], e)
			}
			if e := max(relative(table.CDF(x[i]), d.CDF(x[i])), relative(back[i], p[i])/2); !(e < 5e-14) {
				t.Fatalf("ν=%g x=%g: CDF is off by %g", nu, x[i], e)
			}
		}
	}
}

func TestEdges(t *testing.T) {
	inf := math.Inf(1)
	for _, nu := range []float64{0.5, 4, inf} {
		d := New(nu).Table()
		got := fmt.Sprint(d.Quantile(0), d.Quantile(0.5), d.Quantile(1), d.Quantile(-0.1), d.Quantile(-0.7), d.Quantile(1.6),
			d.Quantile(math.NaN()), d.CDF(-inf), d.CDF(inf), d.CDF(math.NaN()))
		if want := "-Inf 0 +Inf NaN NaN NaN NaN 0 1 NaN"; got != want {
			t.Errorf("ν=%g: got %s, want %s", nu, got, want)
		}
	}
	if d := New(-1).Table(); !math.IsNaN(d.CDF(1)) || !math.IsNaN(d.Quantile(0.3)) {
		t.Error("negative degrees of freedom must give NaN")
	}
}

func BenchmarkStudent(b *testing.B) {
	d := New(5.5)
	table := d.Table()
	for name, f := range map[string]func(float64) float64{
		"CDF":           func(p float64) float64 { return d.CDF(6*p - 3) },
		"Quantile":      d.Quantile,
		"TableCDF":      func(p float64) float64 { return table.CDF(6*p - 3) },
		"TableQuantile": table.Quantile,
		"Build":         func(float64) float64 { return d.Table().nu },
	} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				f((float64(i*617&1023) + 0.5) / 1024)
			}
		})
	}
}
