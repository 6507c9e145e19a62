package empirical

import "math"

// MeanStdDev returns the mean, and the standard deviation that divides by n − 1.
// Unlike gonum's, they hold in units whose squares overflow or vanish, and do
// not depend in their last bit on where x lies in memory.
func MeanStdDev(x []float64) (mean, sd float64) {
	var size float64
	for _, v := range x {
		mean += v / float64(len(x))
		size = max(size, math.Abs(v))
	}
	_, exponent := math.Frexp(size)
	unit := math.Ldexp(1, min(-exponent, 1000)) // a power of two scales exactly
	var squares float64
	for _, v := range x {
		d := (v - mean) * unit
		squares += d * d
	}
	return mean, math.Sqrt(squares/float64(len(x)-1)) / unit
}
