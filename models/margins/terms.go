package margins

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// logSum adds up logarithms by multiplying their arguments, which is ten times
// cheaper than taking each one.
type logSum struct {
	mantissa float64
	exponent int
}

// add takes in log(v). An argument that is not positive, or is beyond about
// 1e±240, makes the sum NaN or infinite.
func (s logSum) add(v float64) logSum {
	if s.mantissa *= v; s.mantissa < 0x1p200 && s.mantissa > 0x1p-200 {
		return s
	}
	bits := math.Float64bits(s.mantissa)
	if bits>>52-1 >= 2046 { // not a positive, normal number
		return logSum{}
	}
	return logSum{math.Float64frombits(bits&(1<<52-1) | 1023<<52), s.exponent + int(bits>>52) - 1023}
}

func (s logSum) value() float64 { return math.Log(s.mantissa) + math.Ln2*float64(s.exponent) }

func normalValue(n, logVariances, squares float64) float64 {
	return (n*math.Log(2*math.Pi) + logVariances + squares) / 2
}

// studentValue finishes the t likelihood and its derivative in the shape from
// sums over the days. With q = w²/(ν−2), logKernels sums log(1+q) and shares
// sums q/(1+q).
func studentValue(l law, n, logVariances, logKernels, shares float64) (value, byShape float64) {
	nu := l.t.Nu()
	value = logVariances/2 + (nu+1)/2*logKernels - n*(l.logHeight()+l.t.LogPDF(0))
	return value, logKernels/2 - (nu+1)/(2*(nu-2))*shares - n*logPeakSlope(nu)
}

// logPeakSlope is the derivative in ν of the unit-variance t's log density at 0.
func logPeakSlope(nu float64) float64 {
	return (mathext.Digamma((nu+1)/2) - mathext.Digamma(nu/2) - 1/(nu-2)) / 2
}

// normalTerms, like its two fellows, returns the negative log-likelihood and
// sets its direct derivatives in each day's residual and variance.
func (a *adjoint) normalTerms() float64 {
	logVariances, squares := logSum{mantissa: 1}, 0.0
	n := len(a.residuals)
	variances, byResidual, byLevel := a.variances[:n], a.byResidual[:n], a.byLevel[:n]
	for t, e := range a.residuals {
		h := variances[t]
		logVariances = logVariances.add(h)
		inverse := 1 / h
		square := e * e * inverse
		squares += square
		byResidual[t], byLevel[t] = e*inverse, (1-square)*inverse/2
	}
	return normalValue(float64(n), logVariances.value(), squares)
}

func (a *adjoint) studentTerms(p, grad params) (value float64) {
	logVariances, logKernels, shares := logSum{mantissa: 1}, logSum{mantissa: 1}, 0.0
	n, nu := len(a.residuals), *p.shape
	variances, byResidual, byLevel := a.variances[:n], a.byResidual[:n], a.byLevel[:n]
	narrow := 1 / (nu - 2)
	for t, e := range a.residuals {
		h, square := variances[t], e*e*narrow
		both := 1 / (h * (h + square))
		inverse, share := both*(h+square), both*h*square
		logVariances, logKernels = logVariances.add(h), logKernels.add(1+square*inverse)
		shares += share
		byResidual[t], byLevel[t] = (nu+1)*narrow*e*both*h, (1-(nu+1)*share)*inverse/2
	}
	value, *grad.shape = studentValue(newLaw(1, nu), float64(n), logVariances.value(), logKernels.value(), shares)
	return value
}

func (a *adjoint) skewTerms(p, grad params) (value float64) {
	logVariances, logKernels := logSum{mantissa: 1}, logSum{mantissa: 1}
	var shares, signedShares, byShift, bySpread float64
	n, nu, skew := len(a.residuals), *p.shape, *p.skew
	variances, byResidual, byLevel := a.variances[:n], a.byResidual[:n], a.byLevel[:n]
	l, narrow := newLaw(skew, nu), 1/(nu-2)
	// Indexed by the sign bit of y, since a branch on it could not be predicted.
	stretch, sign := [2]float64{narrow / (skew * skew), narrow * skew * skew}, [2]float64{1, -1}
	for t, e := range a.residuals {
		h := variances[t]
		precision := 1 / math.Sqrt(h)
		z := e * precision
		y := l.shift + l.spread*z
		side := math.Float64bits(y) >> 63
		kernel := 1 + y*y*stretch[side]
		pull := y * stretch[side] / kernel
		logVariances, logKernels = logVariances.add(h), logKernels.add(kernel)
		shares += pull * y
		signedShares += pull * y * sign[side]
		byShift += pull
		bySpread += pull * z
		byZ := (nu + 1) * l.spread * pull
		byResidual[t], byLevel[t] = byZ*precision, (1-byZ*z)*precision*precision/2
	}
	days := float64(n)
	value, *grad.shape = studentValue(l, days, logVariances.value(), logKernels.value(), shares)
	byShift, bySpread = (nu+1)*byShift, (nu+1)*bySpread-days/l.spread
	m, lean := l.absMean, skew-1/skew
	byAbsMean := byShift*lean - bySpread*m*lean*lean/l.spread
	byLean := byShift*m + bySpread*(1-m*m)*lean/l.spread
	*grad.shape += byAbsMean * m * (logPeakSlope(nu) + 1/(nu-2) - 1/(nu-1))
	*grad.skew = byLean*(1+1/(skew*skew)) + (days*lean/(skew+1/skew)-(nu+1)*signedShares)/skew
	return value
}
