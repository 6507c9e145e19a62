package student

import "math"

const (
	terms = 12 // coefficients of each polynomial piece

	// A piece is found from the exponent and first mantissa bits of its
	// argument, so pieces shrink towards the singularities and no logarithm is needed.
	quantileBits = 2  // 4 pieces for each halving of p
	tailBits     = 4  // 16 pieces for each doubling of 1+x
	tableDepth   = 20 // tails under 2⁻²⁰ are rare enough to evaluate directly

	belowHalf = 0x3FE0000000000000 - 1 // bits of the number before ½
	oneBits   = 0x3FF0000000000000
)

// Table is a t law with its CDF and quantile held as polynomial pieces. They
// agree with Dist to rounding error, at a few nanoseconds a call; building one takes
// about a millisecond. It is safe for concurrent use.
type Table struct {
	Dist
	quantile []piece // Quantile(p)/(p−½), from p = ½ down
	tail     []piece // CDF(−x), from x = 0 up
}

// Table tabulates d.
func (d Dist) Table() *Table {
	return &Table{d, d.quantilePieces(tableDepth), d.tailPieces()}
}

// Quantiles sets dst[i] to the quantile of p[i], tabulating only as much as
// len(p) repays. dst may be p.
func (d Dist) Quantiles(dst, p []float64) {
	t := Table{Dist: d}
	if !d.normal() {
		t.quantile = d.quantilePieces(min(math.Ilogb(float64(len(p)+1)/(terms<<quantileBits)), tableDepth))
	}
	for i, v := range p {
		dst[i] = t.Quantile(v)
	}
}

// CDFs sets dst[i] to the CDF at x[i], tabulating if len(x) repays it. dst may be x.
func (d Dist) CDFs(dst, x []float64) {
	t := Table{Dist: d}
	if len(x) > 1000 && !d.normal() {
		t.tail = d.tailPieces()
	}
	for i, v := range x {
		dst[i] = t.CDF(v)
	}
}

// Quantile is Dist.Quantile.
func (t *Table) Quantile(p float64) float64 {
	// The bits of numbers that are not negative sort as the numbers do; this
	// min needs no branch, which random signs would defeat.
	bits := min(math.Float64bits(p), math.Float64bits(1-p))
	if i := (belowHalf - bits) >> (52 - quantileBits); i < uint64(len(t.quantile)) {
		return (p - 0.5) * t.quantile[i].at(math.Float64frombits(bits))
	}
	return t.Dist.Quantile(p)
}

// CDF is Dist.CDF.
func (t *Table) CDF(x float64) float64 {
	a := math.Abs(x)
	if i := (math.Float64bits(1+a) - oneBits) >> (52 - tailBits); i < uint64(len(t.tail)) {
		// The tail for x < 0, else 1 − tail, again without a branch.
		return 0.5 + math.Copysign(0.5, x) - math.Copysign(t.tail[i].at(a), x)
	}
	return t.Dist.CDF(x)
}

func (d Dist) quantilePieces(depth int) []piece {
	if !(d.nu >= 1) || depth < 1 { // heavier tails bend too fast for these pieces
		return nil
	}
	nodes := chebyshevNodes()
	pieces := make([]piece, depth<<quantileBits)
	edge := func(i int) float64 { return math.Float64frombits(belowHalf + 1 - uint64(i)<<(52-quantileBits)) }
	for i := range pieces {
		pieces[i] = interpolate(&nodes, edge(i+1), edge(i), func(p float64) float64 { return d.Quantile(p) / (p - 0.5) })
	}
	return pieces
}

func (d Dist) tailPieces() []piece {
	if !(d.nu >= 1) {
		return nil
	}
	nodes := chebyshevNodes()
	edge := func(i int) float64 { return math.Float64frombits(oneBits+uint64(i)<<(52-tailBits)) - 1 }
	end := -d.Quantile(1.0 / (1 << tableDepth))
	var pieces []piece
	for i := 0; edge(i) < end; i++ {
		pieces = append(pieces, interpolate(&nodes, edge(i), edge(i+1), func(x float64) float64 { return d.CDF(-x) }))
	}
	return pieces
}

// A piece is a polynomial in the distance from its centre.
type piece struct {
	centre float64
	c      [terms]float64
}

// at uses Estrin's scheme, whose products do not wait for each other.
func (p *piece) at(x float64) float64 {
	x -= p.centre
	c, x2 := &p.c, x*x
	x4 := x2 * x2
	return c[0] + c[1]*x + (c[2]+c[3]*x)*x2 +
		(c[4]+c[5]*x+(c[6]+c[7]*x)*x2)*x4 +
		(c[8]+c[9]*x+(c[10]+c[11]*x)*x2)*(x4*x4)
}

func chebyshevNodes() (nodes [terms]float64) {
	for i := range nodes {
		nodes[i] = math.Cos(math.Pi * (float64(i) + 0.5) / terms)
	}
	return nodes
}

// interpolate fits f on [lo, hi] by divided differences, then expands Newton's form.
func interpolate(nodes *[terms]float64, lo, hi float64, f func(float64) float64) piece {
	p := piece{centre: (lo + hi) / 2}
	var offset [terms]float64
	for i, node := range nodes {
		x := p.centre + node*(hi-lo)/2
		offset[i], p.c[i] = x-p.centre, f(x)
	}
	for k := 1; k < terms; k++ {
		for i := terms - 1; i >= k; i-- {
			p.c[i] = (p.c[i] - p.c[i-1]) / (offset[i] - offset[i-k])
		}
	}
	for k := terms - 2; k >= 0; k-- {
		for i := k; i < terms-1; i++ {
			p.c[i] -= offset[k] * p.c[i+1]
		}
	}
	return p
}
