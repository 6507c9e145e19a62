package margins

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// firstStart suits daily returns: a persistent variance and moderate tails.
func (f *search) firstStart() params {
	u := newParams(f.spec)
	*u.shape = 1.0 / 7
	samplePartials(u.ar, f.x)
	switch {
	case f.spec.ARCH == 0:
	case f.spec.GARCH == 0:
		f.setVariance(u, 0.3, 0, 0)
	default:
		f.setVariance(u, 0.08, 0.9, 0)
	}
	return u
}

// samplePartials sets dst to the first partial autocorrelations of x.
func samplePartials(dst, x []float64) {
	n := len(x)
	covariances, ar := make([]float64, len(dst)+1), make([]float64, len(dst))
	for lag := 1; lag <= len(dst); lag++ {
		covariances[lag] = floats.Dot(x[lag:], x[:n-lag]) / float64(n)
	}
	unexplained := 1.0
	for k := range dst {
		dst[k] = (covariances[k+1] - lagged(ar[:k], covariances, k+1)) / unexplained
		unexplained *= 1 - dst[k]*dst[k]
		fromPartials(ar, dst[:k+1], -1)
	}
}

// varianceStarts keeps the mean of base and spreads the variance over the kinds
// of peak that occur: short memory, long memory, a drift, a violent response.
func (f *search) varianceStarts(base params) (starts []params) {
	if f.spec.Model == EWMA || f.spec.ARCH == 0 {
		return nil
	}
	for lag := range min(max(f.spec.GARCH, 1), 3) {
		for _, w := range [][2]float64{{0.15, 0.6}, {0.02, 0.97}, {0.1, 0.05}, {0.001, 0.997}, {0.7, 0.2}, {0.25, 0.74}} {
			u := base.clone(f.spec)
			f.setVariance(u, w[0], w[1], lag)
			*u.mu, *u.skew, *u.shape = 0, 0, min(max(*u.shape, 0.1), 0.25)
			starts = append(starts, u)
		}
	}
	return starts
}

// meanStarts keeps the variance of base. When AR and MA roots cancel, the model
// is the same wherever they lie, so the likelihood has a ridge with peaks along
// it. The starts are spread along that ridge.
func (f *search) meanStarts(base params) (starts []params) {
	s := f.spec
	shared := min(s.AR, s.MA)
	add := func(partials ...float64) {
		u := base.clone(s)
		clear(u.ar)
		clear(u.ma)
		for i, r := range partials {
			u.ar[i], u.ma[i] = r, -r
		}
		starts = append(starts, u)
	}
	if shared >= 1 {
		for _, root := range []float64{0.6, -0.6, 0.9, -0.9, 0.99, -0.99} {
			add(root)
		}
		// The ends of the ridge often hold a peak with the MA root on the unit circle.
		for _, root := range []float64{0.95, -0.95} {
			add(root)
			starts[len(starts)-1].ma[0] = -math.Copysign(maxPartial, root)
		}
	}
	if shared >= 2 {
		const cycles = 12
		for i := range cycles {
			add(math.Cos(math.Pi*(float64(i)+0.5)/cycles), -0.9)
		}
		add(0, 0.9)
	}
	return starts
}

// clearCut reports whether other peaks of the variance need not be sought. With
// one lag they come from clustering too weak to show its memory, or from an
// outlier that the model may either chase or ignore. The limits lie beyond those
// at which a second start won on thousands of windows of real returns.
func (f *search) clearCut() bool {
	if len(f.peaks) == 0 || f.spec.ARCH > 1 || f.spec.GARCH > 1 {
		return false
	}
	run, p := f.view()
	evidence, largest := run.clustering(*p.shape)
	enough, outlier := 30.0, 18.0
	if f.spec.Dist == Normal {
		enough, outlier = 70, 9
	}
	if len(f.x) < 1500 {
		enough = 100
	}
	return evidence > enough && largest < outlier
}

// clustering returns roughly what the moving variance adds to the
// log-likelihood, and the size of the largest innovation.
func (r *recursion) clustering(shape float64) (evidence, largest float64) {
	for t, e := range r.residuals {
		if h := r.variances[t]; e*e > largest*h {
			largest = e * e / h
		}
	}
	// The middle half of a sample of the variances, so that one spike is no evidence.
	var sample [64]float64
	for i := range sample {
		sample[i] = r.variances[i*len(r.variances)/len(sample)]
	}
	slices.Sort(sample[:])
	spread := math.Log(sample[47]/sample[16]) / 1.349
	return float64(len(r.variances)) * spread * spread / (4 + 12/shape), math.Sqrt(largest)
}
