package table

import (
	"fmt"

	"github.com/tailbook/tailbook/stdlib/dataset/internal/cell"
)

// settleDecimals chooses each column's decimal mark: from the option, from the
// column's own numbers, or from the other columns if they agree.
func (t *Table) settleDecimals(columns []*column) error {
	points, commas := false, false
	for _, c := range columns {
		if err := t.checkMarks(c); err != nil {
			return err
		}
		points = points || c.marks[cell.Point].count > 0
		commas = commas || c.marks[cell.Comma].count > 0
	}
	for _, c := range columns {
		withPoint, withComma := c.marks[cell.EitherPoint], c.marks[cell.EitherComma]
		switch {
		case t.Decimal != 0:
			c.comma = t.Decimal == ','
		case c.marks[cell.Point].count+c.marks[cell.Comma].count > 0:
			c.comma = c.marks[cell.Comma].count > 0
		case withPoint.count+withComma.count == 0:
		case points != commas:
			c.comma = commas
		case withComma.count > 0:
			return t.ambiguous(withComma.first, c)
		case commas || t.mayGroupWithPoints(c):
			return t.ambiguous(withPoint.first, c)
		}
	}
	return nil
}

// mayGroupWithPoints reports whether there is any reason to doubt that the
// point in 1.234 is a decimal point.
func (t *Table) mayGroupWithPoints(c *column) bool {
	return t.grid.Separator == ';' || c.hundreds && c.small || t.dottedDates && (t.grid.Separator != ',' || t.grid.Sheet)
}

func (t *Table) ambiguous(i int, c *column) error {
	return fmt.Errorf("%s, which is ambiguous: nothing in the file shows whether that is a decimal mark or a thousands separator; set dataset.Options{Decimal: '.'} or ','",
		t.place(i, c.index))
}

func (t *Table) checkMarks(c *column) error {
	point, comma := c.marks[cell.Point], c.marks[cell.Comma]
	switch {
	case t.Decimal == '.' && comma.count > 0:
		return fmt.Errorf("%s, which is not a number with Decimal '.'", t.place(comma.first, c.index))
	case t.Decimal == ',' && point.count > 0:
		return fmt.Errorf("%s, which is not a number with Decimal ','", t.place(point.first, c.index))
	case point.count > 0 && comma.count > 0:
		return fmt.Errorf("%s, with a decimal point, but %s, with a decimal comma: mend one, as no Decimal fits both, or set dataset.Options{Text: []string{%q}}",
			t.place(point.first, c.index), t.place(comma.first, c.index), c.Name)
	}
	return nil
}
