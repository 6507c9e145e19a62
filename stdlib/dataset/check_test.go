package dataset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailbook/tailbook/internal/sharedtest"
	"github.com/tailbook/tailbook/models/series"
	"github.com/tailbook/tailbook/stdlib/dataset"
)

func listed(findings dataset.Findings) []string {
	var list []string
	for _, f := range findings {
		list = append(list, fmt.Sprint(f.Date.Format("2006-01-02 "), f.Kind))
	}
	return list
}

func TestCheckFindsWhatWasPlanted(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 2))
		dates, prices := must(series.Weekdays("2020-01-01", 400)), []float64{math.Pow10(int(seed) - 10)}
		for i := 1; i < len(dates); i++ {
			step := map[int]float64{100: 0.25, 150: 10, 180: 0.57}[i]
			switch {
			case i > 200 && i < 210:
				step = 1
			case step == 0:
				step = math.Exp(0.005 * r.NormFloat64())
			}
			prices = append(prices, prices[i-1]*step)
		}
		var want []string
		for _, planted := range []struct {
			row  int
			kind dataset.Kind
		}{{50, dataset.Spike}, {100, dataset.Split}, {150, dataset.Split}, {180, dataset.Jump}, {200, dataset.FlatRun},
			{260, dataset.Gap}, {299, dataset.RepeatedDate}, {350, dataset.NotPositive}} {
			want = append(want, fmt.Sprint(dates[planted.row].Format("2006-01-02 "), planted.kind))
		}
		prices[50] *= 1.15
		copy(prices[250:260], slices.Repeat([]float64{math.NaN()}, 10))
		dates[300], prices[350] = dates[299], 0
		got := listed(must(dataset.Check(must(series.NewFrame(dates, series.Column{Name: "p", Values: prices})))))
		if !slices.Equal(got, want) {
			t.Errorf("seed %d:\n got %q\nwant %q", seed, got, want)
		}
	}
}

func TestCheckFindsAMissedMonth(t *testing.T) {
	s := must(series.New("rate", must(series.Months("2020-01", 6)), []float64{1, 0, -1, math.NaN(), -2, -1}))
	if got := listed(must(dataset.Check(s))); !slices.Equal(got, []string{"2020-05-01 gap"}) {
		t.Errorf("got %q", got)
	}
}

func TestCheckPassesRealCrashes(t *testing.T) {
	for _, name := range []string{"sp500.csv", "nasdaq.csv"} {
		findings := must(dataset.Check(must(dataset.Read(filepath.Join(sharedtest.Root(t), "notebooks", "data", name)))))
		if !strings.Contains(findings.String(), "No doubtful values") {
			t.Errorf("%s:\n%v", name, findings)
		}
	}
}

func TestCheckFindsThePapersFaults(t *testing.T) {
	for _, c := range []struct {
		file, column, finding string
		want                  bool
	}{
		{"nse20_daily.csv", "close_as_published", "2014-02-10 spike", true},
		{"nse20_daily.csv", "close_corrected", "2014-02-10 spike", false},
		{"nse20_kes_usd_2011_2022.csv", "nse20_as_published", "2014-02-10 spike", true},
		{"nse20_interbank_2014_2023.csv", "nse20_as_published", "2014-02-10 spike", true},
		{"nse_kq_eabl_kcb_daily.csv", "kcb", "2007-04-03 likely split", true},
		{"nse_kq_eabl_kcb_daily.csv", "kcb_split_adjusted", "2007-04-03 likely split", false},
		{"nse_kq_eabl_kcb_daily.csv", "kq", "2020-07-02 flat run", true},
	} {
		s := must(must(dataset.Read(sharedtest.Path(t, "data/"+c.file))).Series(c.column))
		findings := must(dataset.Check(s))
		if slices.Contains(listed(findings), c.finding) != c.want || len(findings.Of(dataset.Spike, dataset.Split)) > 4 {
			t.Errorf("%s, %s: %q should be listed: %v\n%v", c.file, c.column, c.finding, c.want, findings)
		}
	}
}
