package grid

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tailbook/tailbook/stdlib/dataset/internal/cell"
)

type sheetCell struct {
	Ref     string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   int      `xml:"s,attr"`
	Value   string   `xml:"v"`
	Formula *string  `xml:"f"`
	Inline  richText `xml:"is"`
}

// sheetText gathers a sheet as quoted, comma-separated text.
type sheetText struct {
	*Workbook
	out      strings.Builder
	rows     []row
	line     int // of the row being read
	column   int // of the latest cell, from 1
	written  int // cells of this row in out
	percents bool
}

// Grid reads a sheet. Dates come as ISO text and numbers under [cell.Stored].
// It also reports whether any number is formatted as per cent.
func (w *Workbook) Grid(ctx context.Context, sheet Sheet) (g *Grid, percents bool, err error) {
	part, err := w.open(sheet.Target)
	if err != nil {
		return nil, false, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer part.Close()
	t := &sheetText{Workbook: w}
	for decoder := xml.NewDecoder(part); err == nil; {
		if err = t.step(decoder); ctx.Err() != nil {
			return nil, false, ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, false, fmt.Errorf("sheet %q cannot be read at row %d: %w", sheet.Name, t.line, err)
	}
	w.budget -= t.out.Len()
	return &Grid{Separator: ',', Sheet: true, text: t.out.String(), rows: t.rows}, t.percents, nil
}

func (t *sheetText) step(decoder *xml.Decoder) error {
	token, err := decoder.Token()
	element, ok := token.(xml.StartElement)
	switch {
	case !ok:
		return err
	case element.Name.Local == "row":
		t.line, t.column, t.written = t.line+1, 0, 0
		for _, attribute := range element.Attr {
			if attribute.Name.Local == "r" {
				t.line, err = strconv.Atoi(attribute.Value)
			}
		}
	case element.Name.Local == "c":
		var c sheetCell
		if err = decoder.DecodeElement(&c, &element); err == nil {
			err = t.add(c)
		}
	}
	return err
}

func (t *sheetText) add(c sheetCell) error {
	t.column++
	if letters := strings.TrimRight(c.Ref, "0123456789"); letters != "" {
		if len(letters) > 3 {
			return fmt.Errorf("%q is not a cell", c.Ref)
		}
		t.column = 0
		for _, letter := range []byte(letters) {
			t.column = t.column*26 + int(letter&31)
		}
	}
	value, err := t.value(c)
	switch value = trim(value); {
	case err != nil || value == "":
		return err
	case t.column <= t.written:
		return fmt.Errorf("cell %q is out of order", c.Ref)
	case t.out.Len() > t.budget:
		return errors.New("its cells are too scattered or repetitive to be a table")
	case t.written == 0:
		t.startRow()
	}
	t.out.WriteString(strings.Repeat(",", t.column-max(t.written, 1)))
	t.out.WriteString(`"` + strings.ReplaceAll(value, `"`, `""`) + `"`)
	t.written = t.column
	return nil
}

func (t *sheetText) startRow() {
	t.out.WriteByte('\n')
	r := row{start: uint32(t.out.Len()), line: int32(t.line)}
	if n := len(t.rows); n > 0 && max(t.rows[n-1].line, -t.rows[n-1].line) < r.line-1 {
		r.line = -r.line
	}
	t.rows = append(t.rows, r)
}

func (t *sheetText) value(c sheetCell) (string, error) {
	switch c.Type {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.Value))
		if c.Value == "" {
			return "", nil
		}
		if err != nil || i < 0 || i >= len(t.strings) {
			return "", fmt.Errorf("the workbook has no string %q", c.Value)
		}
		return t.strings[i], nil
	case "inlineStr":
		return c.Inline.String(), nil
	case "b":
		return strconv.FormatBool(c.Value == "1" || c.Value == "true"), nil
	case "str", "e", "d":
		return c.Value, nil
	}
	if c.Value == "" && c.Formula != nil {
		return "=" + *c.Formula, nil // never calculated, which is not the same as missing
	}
	text := strings.TrimSpace(c.Value)
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return text, nil
	}
	f := general
	if c.Style >= 0 && c.Style < len(t.formats) {
		f = t.formats[c.Style]
	}
	t.percents = t.percents || f == percent
	if when, ok := cell.FromSerial(number, t.from1904); ok && (f == date || f == clock) {
		if f == clock && number < 1 {
			return when.Format("15:04:05.999"), nil
		}
		return strings.TrimSuffix(when.Format("2006-01-02 15:04:05.999"), " 00:00:00"), nil
	}
	if number > -1e15 && number < 1e15 && number == float64(int64(number)) {
		text = strconv.FormatInt(int64(number), 10) // some writers store 2020 as 2020.0
	}
	return cell.Stored + text, nil
}
