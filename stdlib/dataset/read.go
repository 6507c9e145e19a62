package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/tailbook/tailbook/models/series"
	"github.com/tailbook/tailbook/stdlib/dataset/internal/grid"
	"github.com/tailbook/tailbook/stdlib/dataset/internal/table"
)

// Read reads a CSV, TSV, xlsx or JSON Lines file, telling which from its
// content. It finds the encoding, the separator, the header, the dates and the
// way numbers are written, and puts the rows oldest first. The frame's Notes
// say what it found. An ordinary file needs no options.
func Read(path string, options ...Options) (*series.Frame, error) {
	return read(context.Background(), path, options, nil)
}

// Exists reports whether there is a file at path. Unlike os.Stat, it leaves a
// record in the notebook of a file that is missing.
func Exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// read copies the file's bytes to seen, unless that is nil, while it parses them.
func read(ctx context.Context, path string, options []Options, seen io.Writer) (*series.Frame, error) {
	o, err := only(options)
	if err == nil {
		err = o.validate()
	}
	o.MaxBytes = cmp.Or(o.MaxBytes, defaultMaxBytes)
	var data string
	if err == nil {
		data, err = load(path, o.MaxBytes)
	}
	var f *series.Frame
	if err == nil {
		var copying sync.WaitGroup
		if seen != nil {
			// LimitReader hides WriteTo, which would copy the whole string first.
			copying.Go(func() { _, _ = io.Copy(seen, io.LimitReader(strings.NewReader(data), o.MaxBytes)) })
		}
		f, err = parse(ctx, data, o)
		copying.Wait()
	}
	if errors.Is(err, grid.ErrTooLarge) {
		err = fmt.Errorf("it is larger than the limit of %d bytes, counted after unpacking: raise dataset.Options{MaxBytes: ...}", o.MaxBytes)
	}
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", path, err)
	}
	return f, nil
}

func load(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		if strings.HasPrefix(path, "http://") || strings.HasPrefix(path, "https://") {
			err = errors.New("it is an address, not a file: download it with dataset.Fetch")
		}
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	if info.Size() > limit {
		return "", grid.ErrTooLarge
	}
	var data strings.Builder
	data.Grow(int(info.Size()))
	n, err := io.Copy(&data, io.LimitReader(file, max(limit, limit+1)))
	if n > limit { // a pipe has no size until it is read
		return "", grid.ErrTooLarge
	}
	return data.String(), err
}

func parse(ctx context.Context, data string, o Options) (*series.Frame, error) {
	switch {
	case strings.HasPrefix(data, "PK\x03\x04"):
		return parseWorkbook(ctx, data, o)
	case strings.HasPrefix(data, "\xd0\xcf\x11\xe0"):
		return nil, errors.New("it is an old .xls workbook, or one with a password: save it as plain xlsx or CSV")
	case strings.HasPrefix(data, "\x1f\x8b"):
		return nil, errors.New("it is compressed with gzip: unpack it first")
	case strings.HasPrefix(data, "%PDF"):
		return nil, errors.New("it is a PDF, not a table")
	case o.Sheet != "":
		return nil, errors.New("a Sheet is named, but it is not an xlsx workbook")
	}
	text, encoding, err := grid.Decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	start := strings.TrimSpace(text)
	start = strings.ToLower(strings.Join(strings.Fields(start[:min(len(start), 64)]), ""))
	startsWith := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(start, p) })
	}
	switch {
	case startsWith(`{"`, "{}"), strings.Contains(text[:min(len(text), 1024)], "\n{\""):
		return table.JSONLines(text)
	case startsWith("[{", "[["):
		return nil, errors.New("it is a JSON array: only JSON Lines, one object a line, can be read")
	case startsWith("<!doctype", "<html", "<?xml", "<table", "<head"):
		return nil, errors.New("it is a web page or XML, not a table: the download may have failed")
	case startsWith("versionhttps://git-lfs"):
		return nil, errors.New("it is a Git LFS pointer, not the data: run git lfs pull")
	}
	return parseText(ctx, text, encoding, o)
}

func parseText(ctx context.Context, text, encoding string, o Options) (*series.Frame, error) {
	declared, text := grid.Declared(text)
	separator := cmp.Or(byte(o.Separator), declared)
	if separator == 0 {
		separator = grid.FindSeparator(text)
	}
	g, err := grid.Split(text, separator)
	if err != nil {
		return nil, err
	}
	t, err := table.Find(g, o.forTable())
	if err != nil {
		return nil, err
	}
	f, err := t.Frame(ctx)
	if err != nil {
		return nil, err
	}
	if separator != ',' && separator != 0 {
		name := map[byte]string{';': "semicolons", '\t': "tabs", ' ': "blanks"}[separator]
		f.Notes = slices.Insert(f.Notes, 0, "Separated by "+cmp.Or(name, string(rune(separator)))+".")
	}
	if encoding != "" {
		f.Notes = slices.Insert(f.Notes, 0, "Encoding: "+encoding+".")
	}
	return f, nil
}

// A candidate is a sheet with its table.
type candidate struct {
	name     string
	table    *table.Table
	percents bool
}

func parseWorkbook(ctx context.Context, data string, o Options) (*series.Frame, error) {
	book, err := grid.OpenWorkbook(data, o.MaxBytes)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, sheet := range book.Sheets {
		names = append(names, sheet.Name)
	}
	best, err := chooseSheet(ctx, book, o)
	if err != nil {
		return nil, err
	}
	if best.table == nil {
		return nil, fmt.Errorf("it has no sheet %q; its sheets are %q", o.Sheet, names)
	}
	f, err := best.table.Frame(ctx)
	if err != nil {
		return nil, fmt.Errorf("sheet %q: %w", best.name, err)
	}
	if len(names) > 1 {
		f.Notes = slices.Insert(f.Notes, 0, fmt.Sprintf("Sheet %q, of %q.", best.name, names))
	}
	if best.percents {
		f.Notes = append(f.Notes, "Cells formatted as per cent are read as stored, so 1.5% is 0.015.")
	}
	return f, nil
}

func chooseSheet(ctx context.Context, book *grid.Workbook, o Options) (best candidate, err error) {
	var failure error
	for _, sheet := range book.Sheets {
		hidden := strings.HasSuffix(sheet.State, "idden")
		if o.Sheet == "" && hidden || o.Sheet != "" && !strings.EqualFold(strings.TrimSpace(sheet.Name), strings.TrimSpace(o.Sheet)) {
			continue
		}
		g, percents, err := book.Grid(ctx, sheet)
		if err != nil {
			return best, err
		}
		t, err := table.Find(g, o.forTable())
		if err != nil {
			failure = cmp.Or(failure, fmt.Errorf("sheet %q: %w", sheet.Name, err))
			continue
		}
		if best.table == nil || t.Merit() > best.table.Merit() {
			best = candidate{sheet.Name, t, percents}
		}
		if t.Merit() == 2 {
			break
		}
	}
	if best.table == nil {
		return best, failure
	}
	return best, nil
}
