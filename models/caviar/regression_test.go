package caviar

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func (q *regression) cost(beta vector) (total float64) {
	for _, r := range q.rows {
		residual := r.y - r.x.dot(beta)
		total += max(q.tau*residual, (q.tau-1)*residual)
	}
	return total
}

// The plain solution: some best fit passes through three rows, so try them all.
func TestRegressionEqualsTheBestOfAllVertices(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	start := emptyBasis()
	for trial := range 60 {
		q := &regression{rows: make([]row, 18), tau: 0.5 + 0.49*random.Float64()}
		draw := random.NormFloat64
		if trial%2 == 1 { // many ties
			draw = func() float64 { return float64(random.IntN(3)) }
		}
		for i := range q.rows {
			q.rows[i] = row{vector{1, draw(), draw()}, draw() + jitterSize*random.Float64()}
		}
		want := math.Inf(1)
		for i, a := range q.rows {
			for j, b := range q.rows[:i] {
				for _, c := range q.rows[:j] {
					var beta mat.VecDense
					x := mat.NewDense(3, 3, []float64{a.x.a, a.x.b, a.x.c, b.x.a, b.x.b, b.x.c, c.x.a, c.x.b, c.x.c})
					if beta.SolveVec(x, mat.NewVecDense(3, []float64{a.y, b.y, c.y})) == nil {
						want = min(want, q.cost(vector{beta.AtVec(0), beta.AtVec(1), beta.AtVec(2)}))
					}
				}
			}
		}
		var beta vector
		beta, start, _ = q.solve(start)
		near(t, "cost", q.cost(beta), want, 1e-12)
	}
}
