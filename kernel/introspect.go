package kernel

import (
	"context"
	"math"
	"unicode/utf8"

	"github.com/tailbook/tailbook/kernel/engine"
)

// cursor gives a request's code and, in bytes, its cursor. The protocol counts
// code points, and some front ends count more than there are.
func (r request) cursor() (code string, offset int, err error) {
	content := struct {
		Code     string `json:"code"`
		Position int    `json:"cursor_pos"`
	}{Position: math.MaxInt}
	if err := r.decode(&content); err != nil {
		return "", 0, err
	}
	for offset := range content.Code {
		if content.Position <= 0 {
			return content.Code, offset, nil
		}
		content.Position--
	}
	return content.Code, len(content.Code), nil
}

func codePoints(code string, offset int) int {
	return utf8.RuneCountInString(code[:min(max(offset, 0), len(code))])
}

func (k *Kernel) complete(_ context.Context, r request) (any, error) {
	code, offset, err := r.cursor()
	if err != nil {
		return nil, err
	}
	found := k.engine.Complete(code, offset)
	if len(found.Matches) == 0 {
		found.Start, found.End = offset, offset
	}
	start, end := codePoints(code, found.Start), codePoints(code, found.End)
	matches, typed := []string{}, []object{}
	for _, m := range found.Matches {
		matches = append(matches, m.Text)
		typed = append(typed, object{"start": start, "end": end, "text": m.Text, "type": m.Kind, "signature": m.Signature})
	}
	return object{
		"status":       statusOK,
		"matches":      matches,
		"cursor_start": start,
		"cursor_end":   end,
		"metadata":     object{"_jupyter_types_experimental": typed},
	}, nil
}

func (k *Kernel) inspect(_ context.Context, r request) (any, error) {
	code, offset, err := r.cursor()
	if err != nil {
		return nil, err
	}
	description, found := k.engine.Inspect(code, offset)
	reply := bundleContent(description)
	reply["status"], reply["found"] = statusOK, found
	return reply, nil
}

func isComplete(_ context.Context, r request) (any, error) {
	code, _, err := r.cursor()
	if err != nil {
		return nil, err
	}
	status, indent := engine.IsComplete(code)
	if status == engine.Incomplete {
		return object{"status": status, "indent": indent}, nil
	}
	return object{"status": status}, nil
}
