package plugin_test

import (
	"fmt"
	"time"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// A plugin need not bring any package. This one only changes how a duration shows.
func ExamplePlugin() {
	days := plugin.Plugin{Name: "days", Version: "1", Render: func(v any) (plugin.Bundle, bool, error) {
		d, ok := v.(time.Duration)
		return plugin.Text(fmt.Sprintf("%g days", d.Hours()/24)), ok, nil
	}}

	// An engine does this with each value that a cell displays.
	if bundle, ok, err := days.Render(36 * time.Hour); ok && err == nil {
		data, _ := bundle.JSON()
		fmt.Printf("%s\n", data[plugin.MIMEText])
	}
	// Output: "1.5 days"
}
