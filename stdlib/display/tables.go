package display

import (
	"fmt"
	"math"
	"reflect"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/tailbook/tailbook/models/report"
)

const (
	mostRows    = 30 // a longer table is trimmed, and a longer slice becomes a table
	mostColumns = 12
	keptAtEnds  = 5  // rows or columns on each side of the gap
	longestCell = 80 // characters
	gap         = -1 // stands in a list of indexes for those left out
)

// trimmed lists the indexes to show out of n.
func trimmed(n, most int) []int {
	var indexes []int
	for i := 0; i < n; i++ {
		if n > most && i == keptAtEnds {
			indexes = append(indexes, gap)
			i = n - keptAtEnds
		}
		indexes = append(indexes, i)
	}
	return indexes
}

// A grid is data of any size, of which only the cells that show are read.
type grid struct {
	rows, columns int
	heading       func(column int) string
	at            func(row, column int) any
	note          string
}

func (g grid) table() *report.Table {
	columns := trimmed(g.columns, mostColumns)
	header := []string{""}
	for _, j := range columns {
		if j == gap {
			header = append(header, "…")
		} else {
			header = append(header, g.heading(j))
		}
	}
	table := report.NewTable("", header...)
	for _, i := range trimmed(g.rows, mostRows) {
		row := []any{i}
		if i == gap {
			row[0] = "…"
		}
		for _, j := range columns {
			if i == gap || j == gap {
				row = append(row, "…")
			} else {
				row = append(row, g.at(i, j))
			}
		}
		table.Row(row...)
	}
	return table.Note(g.note)
}

func matrixTable(m mat.Matrix) *report.Table {
	rows, columns := m.Dims()
	return grid{
		rows: rows, columns: columns,
		heading: strconv.Itoa,
		at:      func(i, j int) any { return cell(reflect.ValueOf(m.At(i, j))) },
		note:    fmt.Sprintf("%d × %d matrix", rows, columns),
	}.table()
}

// sliceTable lays out a slice or array that would be hard to read as fmt prints
// it. For any other value it returns nil.
func sliceTable(v reflect.Value) *report.Table {
	if !isList(v.Type()) || v.Len() == 0 {
		return nil
	}
	g := grid{rows: v.Len(), note: fmt.Sprintf("%d rows", v.Len())}
	if v.Len() == 1 {
		g.note = "1 row"
	}
	element := v.Type().Elem()
	switch fields := recordFields(element); {
	case len(fields) > 0:
		g.columns = len(fields)
		g.heading = func(j int) string { return fields[j].Name }
		g.at = func(i, j int) any { return field(v.Index(i), fields[j].Index[0]) }
	case isList(element) && !printsItself(element):
		for i := range v.Len() {
			g.columns = max(g.columns, v.Index(i).Len())
		}
		if g.rows*max(g.columns, 1) <= mostRows {
			return nil
		}
		g.heading = strconv.Itoa
		g.at = func(i, j int) any {
			if j >= v.Index(i).Len() {
				return nil
			}
			return cell(v.Index(i).Index(j))
		}
		g.note = fmt.Sprintf("%d × %d", g.rows, g.columns)
	case v.Len() > mostRows && (v.Kind() == reflect.Slice || element.Kind() != reflect.Uint8): // a hash stays whole
		g.columns = 1
		g.heading = func(int) string { return "value" }
		g.at = func(i, _ int) any { return cell(v.Index(i)) }
	default:
		return nil
	}
	return g.table()
}

func isList(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

func printsItself(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[fmt.Stringer]()) || t.Implements(reflect.TypeFor[error]())
}

// recordFields gives the columns for a struct or a pointer to one. A type that
// hides its fields and prints itself, as time.Time does, has none.
func recordFields(t reflect.Type) []reflect.StructField {
	opaque := printsItself(t)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	var fields []reflect.StructField
	for f := range t.Fields() {
		if opaque && !f.IsExported() {
			return nil
		}
		if f.Name != "_" {
			fields = append(fields, f)
		}
	}
	return fields
}

// field reads a field even if it is unexported, as those of a cell's own types
// often are.
func field(record reflect.Value, index int) any {
	if record = reflect.Indirect(record); !record.IsValid() {
		return "<nil>"
	}
	addressable := reflect.New(record.Type()).Elem()
	addressable.Set(record)
	f := addressable.Field(index)
	return cell(reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem())
}

// cell leaves numbers and dates to the table, and spells the rest as Go does.
func cell(v reflect.Value) any {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}
	switch {
	case v.CanFloat() && !printsItself(v.Type()) && !math.IsNaN(v.Float()):
		return v.Float()
	case v.Type().PkgPath() == "time":
		return v.Interface()
	case isList(v.Type()) && v.Len() > longestCell:
		return fmt.Sprintf("%s of %d", v.Type(), v.Len())
	}
	return shorten(fmt.Sprint(v.Interface()), longestCell)
}
