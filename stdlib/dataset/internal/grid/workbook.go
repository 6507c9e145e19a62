package grid

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// A Workbook is an open xlsx file. It is read here, not by excelize, whose
// row iterator gives neither a cell's type nor its format, and ends without an
// error at damaged XML, which would lose rows.
type Workbook struct {
	Sheets []Sheet

	parts    map[string]*zip.File
	strings  []string
	formats  []format // by style
	from1904 bool
	budget   int // the most text that a sheet may expand to
}

// A Sheet is one tab of a workbook.
type Sheet struct {
	Name   string `xml:"name,attr"`
	State  string `xml:"state,attr"` // "hidden" or "veryHidden" if it is not shown
	Target string `xml:"id,attr"`
}

// ErrTooLarge says that a workbook unpacks to more than the limit.
var ErrTooLarge = errors.New("too large")

// OpenWorkbook reads a workbook's list of sheets, its strings and its formats.
func OpenWorkbook(data string, limit int64) (*Workbook, error) {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	w := &Workbook{parts: map[string]*zip.File{}}
	var total uint64
	for _, part := range archive.File {
		// archive/zip refuses a part that is longer than it claims to be.
		if total += part.UncompressedSize64; part.UncompressedSize64 > uint64(limit) || total > uint64(limit) {
			return nil, ErrTooLarge
		}
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	w.budget = int(min(8*total+16<<20, 1<<31-1))
	if w.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("it is a zip archive but not an xlsx workbook: unpack it, or save it as xlsx or CSV")
	}
	if err := w.readIndex(); err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	return w, nil
}

func (w *Workbook) readIndex() error {
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []Sheet `xml:"sheets>sheet"`
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := errors.Join(w.decode("xl/workbook.xml", &book), w.decode("xl/_rels/workbook.xml.rels", &links))
	if err != nil {
		return err
	}
	w.from1904 = book.Properties.From1904
	sheets, others := map[string]string{}, map[string]string{"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"}
	for _, link := range links.List {
		target, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		if kind := path.Base(link.Type); kind == "worksheet" {
			sheets[link.ID] = target
		} else {
			others[kind] = target
		}
	}
	for _, sheet := range book.Sheets {
		target := sheets[sheet.Target]
		delete(sheets, sheet.Target)
		if sheet.Target = target; target != "" {
			w.Sheets = append(w.Sheets, sheet)
		}
	}
	if len(w.Sheets) == 0 {
		return errors.New("it has no worksheet")
	}
	return errors.Join(w.readStrings(others["sharedStrings"]), w.readFormats(others["styles"]))
}

func (w *Workbook) open(name string) (io.ReadCloser, error) {
	if w.parts[name] == nil {
		return nil, fmt.Errorf("%s is missing", name)
	}
	return w.parts[name].Open()
}

func (w *Workbook) decode(name string, into any) error {
	part, err := w.open(name)
	if err != nil {
		return err
	}
	defer part.Close()
	if err := xml.NewDecoder(part).Decode(into); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, part) // the checksum is tested at the end
	return err
}

type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t richText) String() string {
	text := t.Text + strings.Join(t.Runs, "")
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern admits only hexadecimal
		return strings.Trim(string(rune(code)), "\x00")
	})
}

func (w *Workbook) readStrings(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	var table struct {
		Items []richText `xml:"si"`
	}
	err := w.decode(name, &table)
	for _, item := range table.Items {
		w.strings = append(w.strings, item.String())
	}
	return err
}

// A format is what a cell's number format says that the number is.
type format uint8

const (
	general format = iota
	date
	clock
	percent
)

func (w *Workbook) readFormats(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Styles []numberFormat `xml:"cellXfs>xf"`
	}
	err := w.decode(name, &sheet)
	custom := map[int]format{}
	for _, f := range sheet.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, style := range sheet.Styles {
		f, ok := custom[style.ID]
		if !ok {
			f = builtInFormat(style.ID)
		}
		w.formats = append(w.formats, f)
	}
	return err
}

func builtInFormat(id int) format {
	switch {
	case id == 9 || id == 10:
		return percent
	case id >= 18 && id <= 21, id == 32, id == 33:
		return clock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return date
	}
	return general
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

func customFormat(code string) format {
	code = formatLiterals.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case strings.ContainsAny(code, "dy"), strings.Contains(code, "mmm"):
		return date
	case strings.Contains(code, "h"):
		return clock
	case strings.Contains(code, "%"):
		return percent
	}
	return general
}
