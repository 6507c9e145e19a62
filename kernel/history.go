package kernel

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	historySession = 1 // history does not outlast the process, so there is one session
	historyLength  = 1000
	longestResult  = 4 << 10 // bytes of a result that are kept
)

// history is the latest cells, oldest first.
type history struct{ entries []historyEntry }

type historyEntry struct {
	number         int
	source, result string
}

func (h *history) add(number int, source, result string) {
	if len(result) > longestResult {
		result = strings.ToValidUTF8(result[:longestResult], "") + "…"
	}
	if len(h.entries) == historyLength {
		h.entries = slices.Delete(h.entries, 0, 1)
	}
	h.entries = append(h.entries, historyEntry{number, source, result})
}

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"`
	Start   int    `json:"start"`
	Stop    int    `json:"stop"`
	N       int    `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

func (h *history) answer(_ context.Context, r request) (any, error) {
	query := historyRequest{Access: "tail", N: math.MaxInt}
	if err := r.decode(&query); err != nil {
		return nil, err
	}
	entries, err := h.find(query)
	if err != nil {
		return nil, err
	}
	rows := [][]any{}
	for _, e := range entries {
		var text any = e.source
		switch {
		case query.Output && e.result == "":
			text = []any{e.source, nil}
		case query.Output:
			text = []any{e.source, e.result}
		}
		rows = append(rows, []any{historySession, e.number, text})
	}
	return object{"status": statusOK, "history": rows}, nil
}

func (h *history) find(query historyRequest) ([]historyEntry, error) {
	entries := slices.Clone(h.entries)
	switch query.Access {
	case "tail":
	case "range":
		ours := query.Session == 0 || query.Session == historySession
		return slices.DeleteFunc(entries, func(e historyEntry) bool {
			return !ours || e.number < query.Start || query.Stop > 0 && e.number >= query.Stop
		}), nil
	case "search":
		glob := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(cmp.Or(query.Pattern, "*")))
		pattern, err := regexp.Compile("(?s)^" + glob + "$")
		if err != nil {
			return nil, err
		}
		last := map[string]int{}
		for _, e := range entries {
			last[e.source] = e.number
		}
		entries = slices.DeleteFunc(entries, func(e historyEntry) bool {
			return !pattern.MatchString(e.source) || query.Unique && last[e.source] != e.number
		})
	default:
		return nil, fmt.Errorf("hist_access_type %.40q is not tail, range or search", query.Access)
	}
	return entries[len(entries)-min(max(query.N, 0), len(entries)):], nil
}
