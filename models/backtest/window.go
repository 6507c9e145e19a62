package backtest

import "slices"

// days returns the rows from start up to end, capped so that no later day can be
// reached or overwritten by append.
func (w Window) days(start, end int) Window {
	w.Dates = w.Dates[start:end:end]
	return w.withColumns(func(x []float64) []float64 { return x[start:end:end] })
}

func (w Window) clone() Window {
	w.Dates, w.Levels = slices.Clone(w.Dates), slices.Clip(slices.Clone(w.Levels))
	return w.withColumns(slices.Clone)
}

// withColumns replaces each column of numbers by what change makes of it.
func (w Window) withColumns(change func([]float64) []float64) Window {
	if w.Returns != nil {
		w.Returns, w.Losses = change(w.Returns), change(w.Losses)
	}
	w.Assets, w.Covariates = slices.Clone(w.Assets), slices.Clone(w.Covariates)
	for _, columns := range [][][]float64{w.Assets, w.Covariates} {
		for j := range columns {
			columns[j] = change(columns[j])
		}
	}
	return w
}

func (w Window) sameNumbers(other Window) bool {
	columns := func(w Window) [][]float64 {
		return slices.Concat([][]float64{w.Returns, w.Losses, w.Levels}, w.Assets, w.Covariates)
	}
	return slices.EqualFunc(columns(w), columns(other), slices.Equal)
}
