package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailbook/tailbook/models/series"
)

// JSONLines reads one JSON object a line, with a column for each key in order
// of first appearance. A column named "date" that holds ISO dates in every row
// dates the rows, which keep the file's order.
func JSONLines(text string) (*series.Frame, error) {
	var names []string
	cells := map[string][]json.RawMessage{}
	rows, line := 0, 0
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	for record := range strings.Lines(text) {
		if line++; strings.TrimSpace(record) == "" {
			continue
		}
		err := eachMember(record, func(key string, value json.RawMessage) error {
			if cells[key] == nil {
				names = append(names, key)
			}
			if len(cells[key]) > rows {
				return fmt.Errorf("it has %q twice", key)
			}
			if len(names)*rows > len(text)+1<<20 {
				return errors.New("its keys have too little in common with the rows above")
			}
			cells[key] = append(padded(cells[key], rows), value)
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("row %d is not one JSON object: %w", line, err)
		}
		rows++
	}
	var dates []time.Time
	var columns []series.Column
	for _, name := range names {
		c, err := jsonColumn(name, padded(cells[name], rows))
		if err != nil {
			return nil, err
		}
		if strings.EqualFold(name, "date") && dates == nil {
			if dates = isoDates(c.Text); dates != nil {
				continue
			}
		}
		columns = append(columns, c)
	}
	return series.NewFrame(dates, columns...)
}

func padded(values []json.RawMessage, n int) []json.RawMessage {
	return append(values, make([]json.RawMessage, n-len(values))...)
}

func eachMember(record string, visit func(key string, value json.RawMessage) error) error {
	if err := json.Unmarshal([]byte(record), &struct{}{}); err != nil {
		return err
	}
	decoder := json.NewDecoder(strings.NewReader(record))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return errors.New("it is null")
	}
	for decoder.More() {
		key, err := decoder.Token()
		var value json.RawMessage
		if err = errors.Join(err, decoder.Decode(&value)); err == nil {
			err = visit(fmt.Sprint(key), value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func jsonColumn(name string, values []json.RawMessage) (series.Column, error) {
	absent := func(v json.RawMessage) bool { return v == nil || string(v) == "null" }
	c := series.Column{Name: name}
	isText := slices.ContainsFunc(values, func(v json.RawMessage) bool { return !absent(v) && v[0] != '-' && (v[0] < '0' || v[0] > '9') })
	for _, v := range values {
		var err error
		switch {
		case isText:
			var s string
			if !absent(v) && json.Unmarshal(v, &s) != nil {
				var compact bytes.Buffer
				err = json.Compact(&compact, v)
				s = compact.String()
			}
			c.Text = append(c.Text, s)
		case absent(v):
			c.Values = append(c.Values, math.NaN())
		default:
			var x float64
			x, err = strconv.ParseFloat(string(v), 64)
			c.Values = append(c.Values, x)
		}
		if err != nil {
			return c, fmt.Errorf("key %q: %w", name, err)
		}
	}
	return c, nil
}

func isoDates(text []string) []time.Time {
	var dates []time.Time
	for _, s := range text {
		d, err := time.Parse(time.DateOnly, s)
		if err != nil {
			if d, err = time.Parse(time.RFC3339, s); err != nil {
				return nil
			}
		}
		dates = append(dates, d)
	}
	return dates
}
