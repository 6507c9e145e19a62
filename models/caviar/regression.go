package caviar

import (
	"math"
	"slices"
)

// A vector has an entry for each regressor. A regressor that is always zero
// keeps a zero coefficient, which is how two of them are fitted.
type vector struct{ a, b, c float64 }

func (v vector) dot(w vector) float64 { return v.a*w.a + v.b*w.b + v.c*w.c }

func (v vector) times(s float64) vector { return vector{s * v.a, s * v.b, s * v.c} }

func (v vector) plus(w vector) vector { return vector{v.a + w.a, v.b + w.b, v.c + w.c} }

func (v vector) cross(w vector) vector {
	return vector{v.b*w.c - v.c*w.b, v.c*w.a - v.a*w.c, v.a*w.b - v.b*w.a}
}

type row struct {
	x vector
	y float64
}

// A basis is the three rows that a fit passes through. In place of a row,
// −1−j holds coefficient j at zero.
type basis [3]int

func emptyBasis() basis { return basis{-1, -2, -3} }

// regression is a linear quantile regression. It minimises
// Σ (y − x·β)(tau − 1[y < x·β]) − tilt·β exactly, by walking from vertex to
// vertex, each time as far along an edge as the sum keeps falling. From the
// basis of a nearby problem that takes a step or two. No four rows may lie on
// one plane, which a slight jitter of y ensures.
type regression struct {
	rows []row
	tau  float64
	tilt vector

	residuals []float64
	crossings []crossing
}

// A crossing is where a row's residual changes sign along an edge, and by how
// much the slope rises there.
type crossing struct {
	at, rise float64
	row      int
}

// solve returns the coefficients and their basis. It fails only if rounding
// keeps it from settling.
func (q *regression) solve(b basis) (vector, basis, bool) {
	q.residuals = slices.Grow(q.residuals[:0], len(q.rows))[:len(q.rows)]
	for range 200 {
		beta, edges, ok := q.vertex(b)
		if !ok {
			b = emptyBasis()
			continue
		}
		pull := q.pull(beta, b)
		leaving, slope, direction := -1, -1e-9, vector{}
		for j, edge := range edges {
			up, down := -pull.dot(edge), pull.dot(edge)
			if b[j] >= 0 {
				up, down = up+1-q.tau, down+q.tau
			}
			if up < slope {
				leaving, slope, direction = j, up, edge
			}
			if down < slope {
				leaving, slope, direction = j, down, edge.times(-1)
			}
		}
		if leaving < 0 {
			return beta, b, true
		}
		if b[leaving], ok = q.walk(direction, slope); !ok {
			break
		}
	}
	return vector{}, emptyBasis(), false
}

// vertex returns the fit through the basis, and the three directions that each
// raise the fit at one of its rows by 1 and keep it at the others.
func (q *regression) vertex(b basis) (beta vector, edges [3]vector, ok bool) {
	var rows [3]row
	size := 1.0
	for j, i := range b {
		if i < 0 {
			rows[j].x = [3]vector{{a: 1}, {b: 1}, {c: 1}}[-1-i]
		} else {
			rows[j] = q.rows[i]
		}
		size *= rows[j].x.dot(rows[j].x)
	}
	determinant := rows[0].x.dot(rows[1].x.cross(rows[2].x))
	if !(determinant*determinant > 1e-26*size) {
		return beta, edges, false
	}
	for j := range edges {
		edges[j] = rows[(j+1)%3].x.cross(rows[(j+2)%3].x).times(1 / determinant)
		beta = beta.plus(edges[j].times(rows[j].y))
	}
	// One round of refinement recovers the digits that near-collinear rows cost.
	for j, r := range rows {
		beta = beta.plus(edges[j].times(r.y - r.x.dot(beta)))
	}
	return beta, edges, true
}

// pull sets the residuals, and returns minus the gradient of the terms that are
// not in the basis.
func (q *regression) pull(beta vector, b basis) vector {
	var all, above vector
	residuals := q.residuals[:len(q.rows)]
	for t := range q.rows {
		r := &q.rows[t]
		residual := r.y - r.x.dot(beta)
		residuals[t], all = residual, all.plus(r.x)
		if residual > 0 {
			above = above.plus(r.x)
		}
	}
	for _, t := range b {
		if t < 0 {
			continue
		}
		if all = all.plus(q.rows[t].x.times(-1)); residuals[t] > 0 {
			above = above.plus(q.rows[t].x.times(-1))
		}
		residuals[t] = math.NaN() // so that walk passes over it
	}
	return above.plus(all.times(q.tau - 1)).plus(q.tilt)
}

// walk returns the row at which the slope along a direction stops being negative.
func (q *regression) walk(direction vector, slope float64) (int, bool) {
	// Only the nearest crossings matter. Once some are enough to turn the slope,
	// the farthest of them screens out nearly all the other rows.
	found, limit, prune := q.crossings[:0], math.Inf(1), 16
	nearest := func() bool {
		slices.SortFunc(found, func(a, b crossing) int { return int(math.Copysign(1, a.at-b.at)) })
		total := slope
		for i, c := range found {
			if total += c.rise; total >= 0 {
				found, limit = found[:i+1], c.at
				return true
			}
		}
		return false
	}
	for t, residual := range q.residuals {
		speed := q.rows[t].x.dot(direction)
		if math.Abs(residual) < limit*math.Abs(speed) && (residual > 0) == (speed > 0) {
			if found = append(found, crossing{residual / speed, math.Abs(speed), t}); len(found) >= prune {
				nearest()
				prune = 2*len(found) + 8
			}
		}
	}
	ok := nearest()
	if q.crossings = found; !ok {
		return 0, false
	}
	return found[len(found)-1].row, true
}
