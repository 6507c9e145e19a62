package engine_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

// Each case is a sequence of cells, what Go prints for it, and which cells must fail.
func TestCellsGiveWhatGoGives(t *testing.T) {
	data, err := os.ReadFile("testdata/cells.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name, Stdout string
		Cells        []string
		Errors       []int
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			s := newSession(t)
			for i, cell := range c.Cells {
				switch err := s.try(cell); {
				case err == nil && slices.Contains(c.Errors, i):
					t.Errorf("%s\ndid not fail", cell)
				case err != nil && (!slices.Contains(c.Errors, i) || err.Kind == "InterpreterFault"):
					t.Fatalf("%s\nfailed:\n%s", cell, strings.Join(err.Traceback, "\n"))
				}
			}
			if got := s.take(&s.stdout); got != c.Stdout {
				t.Errorf("printed %q, want %q", got, c.Stdout)
			}
		})
	}
}
