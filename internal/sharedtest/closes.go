package sharedtest

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// Closes returns the daily closes of "sp500" or "nasdaq", which are in the
// repository, so a test that uses them never skips.
func Closes(t testing.TB, index string) ([]time.Time, []float64) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(Root(t), "notebooks", "data", index+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	var dates, closes []string
	for _, row := range strings.Fields(string(data))[1:] {
		date, price, _ := strings.Cut(row, ",")
		dates, closes = append(dates, date), append(closes, price)
	}
	return parseAll(t, dates, func(cell string) (time.Time, error) { return time.Parse(time.DateOnly, cell) }),
		parseAll(t, closes, func(cell string) (float64, error) { return strconv.ParseFloat(cell, 64) })
}
