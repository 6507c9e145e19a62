package ageweighted

import (
	"github.com/tailbook/tailbook/models/report"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// Render shows a result as a table of its worst days. The kernel finds this
// function by its name and signature, and hides it from cells.
func Render(v any) (plugin.Bundle, bool, error) {
	r, ok := v.(*Result)
	if !ok || r == nil {
		return plugin.Bundle{}, false, nil
	}
	table := report.NewTable(r.spec.String()+": the worst days", "Days ago", "Loss", "Weight")
	for _, s := range r.scenarios[:min(5, len(r.scenarios))] {
		table = table.Row(s.age, s.loss, s.weight)
	}
	return plugin.Bundle{Data: map[string][]byte{
		plugin.MIMEText: []byte(table.String()),
		plugin.MIMEHTML: []byte(table.HTML()),
	}}, true, nil
}
