package dataset

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
)

// A worksheet's limits.
const (
	sheetRows    = 1 << 20
	sheetColumns = 1 << 14
	cellLength   = 1<<15 - 1
)

const (
	schemas        = "http://schemas.openxmlformats.org/"
	spreadsheetNS  = ` xmlns="` + schemas + `spreadsheetml/2006/main"`
	relationships  = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	relationshipNS = schemas + "officeDocument/2006/relationships"
	contentType    = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// writeWorkbook writes the file itself because excelize cuts numbers to 15 digits.
func (o output) writeWorkbook(w io.Writer) error {
	if columns := len(o.names()); o.rows >= sheetRows || columns > sheetColumns {
		return fmt.Errorf("%d rows of %d columns do not fit on a worksheet: write CSV", o.rows, columns)
	}
	layout, format := o.dateLayout(), `yyyy\-mm\-dd`
	if layout != time.DateOnly {
		format += `\ hh:mm:ss`
	}
	archive := zip.NewWriter(w)
	var part io.Writer
	for _, p := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + contentType + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + contentType + `styles+xml"/>` +
			`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + contentType + `worksheet+xml"/></Types>`},
		{"_rels/.rels", relationships + `<Relationship Id="rId1" Type="` + relationshipNS + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook` + spreadsheetNS + ` xmlns:r="` + relationshipNS + `"><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", relationships + `<Relationship Id="rId1" Type="` + relationshipNS + `/worksheet" Target="worksheets/sheet1.xml"/>` +
			`<Relationship Id="rId2" Type="` + relationshipNS + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", `<styleSheet` + spreadsheetNS + `><numFmts count="1"><numFmt numFmtId="164" formatCode="` + format + `"/></numFmts>` +
			`<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
			`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
			`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>` +
			`<cellXfs count="2"><xf numFmtId="0" xfId="0"/><xf numFmtId="164" xfId="0" applyNumberFormat="1"/></cellXfs>` +
			`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`},
		{"xl/worksheets/sheet1.xml", `<worksheet` + spreadsheetNS + `><cols><col min="1" max="1" width="20" customWidth="1"/></cols><sheetData>`},
	} {
		var err error
		if part, err = archive.Create(p[0]); err != nil {
			return err
		}
		if _, err = io.WriteString(part, xml.Header+p[1]); err != nil {
			return err
		}
	}
	sheet := sheetWriter{out: bufio.NewWriter(part)}
	o.writeRows(&sheet, layout)
	_, _ = sheet.out.WriteString("</sheetData></worksheet>") // Flush reports any error
	return errors.Join(sheet.err, sheet.out.Flush(), archive.Close())
}

func (o output) writeRows(sheet *sheetWriter, layout string) {
	sheet.row(func() {
		for _, name := range o.names() {
			sheet.text(name)
		}
	})
	for i := range o.rows {
		sheet.row(func() {
			if o.dates != nil {
				sheet.date(o.dates[i], layout)
			}
			placeholder := o.placeholder(i)
			for j, c := range o.columns {
				switch {
				case j == placeholder:
					sheet.text("NA")
				case c.Text != nil:
					sheet.text(c.Text[i])
				default:
					sheet.number(c.Values[i], 0)
				}
			}
		})
	}
}

type sheetWriter struct {
	out          *bufio.Writer
	line, column int
	err          error
}

func (s *sheetWriter) row(cells func()) {
	s.line, s.column = s.line+1, 0
	fmt.Fprintf(s.out, `<row r="%d">`, s.line)
	cells()
	fmt.Fprint(s.out, "</row>")
}

// next returns the name of the next cell, such as B7.
func (s *sheetWriter) next() string {
	s.column++
	name := strconv.Itoa(s.line)
	for n := s.column; n > 0; n = (n - 1) / 26 {
		name = string(rune('A'+(n-1)%26)) + name
	}
	return name
}

func (s *sheetWriter) number(v float64, style int) {
	if name := s.next(); !math.IsNaN(v) {
		fmt.Fprintf(s.out, `<c r="%s" s="%d"><v>%s</v></c>`, name, style, formatNumber(v))
	}
}

// needsEscape matches what XML cannot hold, and the start of a look-alike escape.
var needsEscape = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f]|_x[0-9A-Fa-f]{4}`)

func (s *sheetWriter) text(text string) {
	name := s.next()
	if text == "" {
		return
	}
	if len(text) > cellLength && len(utf16.Encode([]rune(text))) > cellLength {
		s.err = fmt.Errorf("the text for cell %s is too long for a worksheet: write CSV", name)
	}
	text = needsEscape.ReplaceAllStringFunc(text, func(m string) string { return fmt.Sprintf("_x%04X_%s", m[0], m[1:]) })
	fmt.Fprintf(s.out, `<c r="%s" t="inlineStr"><is><t xml:space="preserve">`, name)
	_ = xml.EscapeText(s.out, []byte(text)) // Flush reports any error
	fmt.Fprint(s.out, "</t></is></c>")
}

// date falls back on text for what a serial number cannot hold: an offset, or a
// day before March 1900.
func (s *sheetWriter) date(d time.Time, layout string) {
	_, offset := d.Zone()
	days := float64(d.UnixMilli()+int64(offset)*1000)/86400e3 + 25569
	if days < 61 || strings.HasSuffix(layout, "07:00") {
		s.text(d.Format(layout))
	} else {
		s.number(days, 1)
	}
}
