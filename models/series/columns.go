package series

import (
	"math"
	"slices"
)

// Select returns the named columns, in the order named.
func (f *Frame) Select(names ...string) (*Frame, error) {
	columns := make([]Column, len(names))
	for k, name := range names {
		j, err := f.find(name)
		if err != nil {
			return nil, err
		}
		columns[k] = f.columns[j]
	}
	return NewFrame(slices.Clone(f.Dates), columns...)
}

// Rename returns the frame with one column under another name.
func (f *Frame) Rename(from, to string) (*Frame, error) {
	j, err := f.find(from)
	if err != nil {
		return nil, err
	}
	columns := slices.Clone(f.columns)
	columns[j].Name = to
	return NewFrame(slices.Clone(f.Dates), columns...)
}

// With returns the frame with a copy of values as its last column, or in place
// of the column that has exactly that name.
func (f *Frame) With(name string, values []float64) (*Frame, error) {
	columns := slices.Clone(f.columns)
	added := Column{Name: name, Values: slices.Clone(values)}
	if j := slices.Index(f.Names(), name); j >= 0 {
		columns[j] = added
	} else {
		columns = append(columns, added)
	}
	return NewFrame(slices.Clone(f.Dates), columns...)
}

// Scale returns the frame with every number times c.
func (f *Frame) Scale(c float64) *Frame {
	out := f.Head(f.Len())
	for _, column := range out.columns {
		for i := range column.Values {
			column.Values[i] = c*column.Values[i] + 0 // adding 0 turns -0 into 0
		}
	}
	return out
}

// CarryForward fills each missing value with the latest one before it. Values
// that are missing at the start stay missing.
func (f *Frame) CarryForward() (*Frame, error) {
	if err := f.ordered(); err != nil {
		return nil, err
	}
	out := f.Head(f.Len())
	for _, c := range out.columns {
		for i := 1; i < f.Len(); i++ {
			switch {
			case c.Text != nil && c.Text[i] == "":
				c.Text[i] = c.Text[i-1]
			case c.Text == nil && math.IsNaN(c.Values[i]):
				c.Values[i] = c.Values[i-1]
			}
		}
	}
	return out, nil
}
