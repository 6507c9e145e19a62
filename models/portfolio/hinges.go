package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailbook/tailbook/models/internal/optim"
)

// hinges is the problem of minimising linear·x + Σ slopeᵢ·(offsetᵢ − rowᵢ·x)⁺.
// Its dual maximises offset·q subject to Σ qᵢ·rowᵢ = linear and 0 ≤ q ≤ slope.
type hinges struct {
	linear, slope, offset []float64
	rows                  []float64
}

func (h *hinges) add(slope, offset float64, row []float64) {
	h.slope, h.offset, h.rows = append(h.slope, slope), append(h.offset, offset), append(h.rows, row...)
}

func (h hinges) row(i int) []float64 { return h.rows[i*len(h.linear):][:len(h.linear)] }

// A hinge is one row's variables, all positive: the dual q with its room to the
// slope, and the parts of offset − row·x above and below zero.
type hinge struct{ q, room, above, below float64 }

func (v hinge) moved(by hinge, dual, primal float64) hinge {
	return hinge{v.q + dual*by.q, v.room + dual*by.room, v.above + primal*by.above, v.below + primal*by.below}
}

func (v hinge) gap() float64 { return v.q*v.below + v.room*v.above }

func (v hinge) weight() float64 { return 1 / (v.above/v.room + v.below/v.q) }

// solve is Mehrotra's predictor–corrector interior-point method. A step costs one
// pass over the rows and one Cholesky factor of the size of x.
func (h hinges) solve(ctx context.Context) ([]float64, error) {
	x := make([]float64, len(h.linear))
	at, step := make([]hinge, len(h.slope)), make([]hinge, len(h.slope))
	for i, slope := range h.slope {
		at[i] = hinge{0.5, slope - 0.5, 1 / slope, 1}
	}
	scale := floats.Norm(h.linear, 1)
	// Rounding can spoil the dual in the last steps, so each side keeps its own best.
	best, least, floor, miss := x, math.Inf(1), math.Inf(-1), math.Inf(1)
	for range 300 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// The distance between the two objectives bounds the error, once the dual is feasible.
		var gap, bound float64
		value, unmet := floats.Dot(h.linear, x), slices.Clone(h.linear)
		for i, v := range at {
			gap += v.gap()
			bound += v.q * h.offset[i]
			value += h.slope[i] * max(h.offset[i]-floats.Dot(h.row(i), x), 0)
			floats.AddScaled(unmet, -v.q, h.row(i))
		}
		if value < least {
			best, least = slices.Clone(x), value
		}
		if infeasible := floats.Norm(unmet, 1); infeasible < 1e-6*scale {
			floor = max(floor, bound-infeasible*(1+floats.Norm(x, math.Inf(1))))
		}
		miss = (least - floor) / (math.Abs(least) + 1e-2*scale)
		chol, ok := h.factor(at)
		if miss < 1e-11 || gap < 1e-15*scale || !ok {
			break
		}
		clear(step)
		_, dual, primal := h.direction(chol, x, unmet, at, step, 0)
		var predicted float64
		for i, v := range at {
			predicted += v.moved(step[i], dual, primal).gap()
		}
		shrink := predicted / gap
		dx, dual, primal := h.direction(chol, x, unmet, at, step, shrink*shrink*shrink*gap/float64(2*len(at)))
		floats.AddScaled(x, primal, dx)
		for i, v := range at {
			at[i] = v.moved(step[i], dual, primal)
		}
	}
	if !(miss < 1e-5) {
		return nil, fmt.Errorf("%w: the ES is still %.1g from its minimum", optim.ErrNotConverged, miss)
	}
	return best, nil
}

func (h hinges) factor(at []hinge) (*mat.Cholesky, bool) {
	size := len(h.linear)
	normal := make([]float64, size*size)
	for i, v := range at {
		row, weight := h.row(i), v.weight()
		for j, a := range row {
			floats.AddScaled(normal[j*size+j:(j+1)*size], weight*a, row[j:])
		}
	}
	for j := range size {
		normal[j*size+j] *= 1 + 1e-14 // near a vertex it is singular but for rounding
	}
	var chol mat.Cholesky
	return &chol, chol.Factorize(mat.NewSymDense(size, normal))
}

// direction is Newton's step towards the point where every product of a variable
// and its slack is target. It corrects for the step given, and overwrites it.
// The lengths keep all variables positive.
func (h hinges) direction(chol *mat.Cholesky, x, unmet []float64, at, step []hinge, target float64) (dx []float64, dual, primal float64) {
	dx = floats.ScaleTo(make([]float64, len(x)), -1, unmet)
	for i, v := range at {
		s := &step[i]
		s.above = (target-s.room*s.above)/v.room - v.above
		s.below = (target-s.q*s.below)/v.q - v.below
		s.q = h.offset[i] - floats.Dot(h.row(i), x) - v.above + v.below - s.above + s.below
		floats.AddScaled(dx, v.weight()*s.q, h.row(i))
	}
	solveInPlace(chol, dx)
	const share = 0.995
	dual, primal = share, share // the largest share of a variable that a whole step takes, if that is more
	for i, v := range at {
		s := &step[i]
		s.q = v.weight() * (s.q - floats.Dot(h.row(i), dx))
		s.room, s.above, s.below = -s.q, s.above+v.above*s.q/v.room, s.below-v.below*s.q/v.q
		dual, primal = max(dual, -s.q/v.q, -s.room/v.room), max(primal, -s.above/v.above, -s.below/v.below)
	}
	return dx, share / dual, share / primal
}
