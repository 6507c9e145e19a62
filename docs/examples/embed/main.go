// Embed is an example of a program that runs cells with plugins of its own choice.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/stdlib/golang"
	"github.com/tailbook/tailbook/stdlib/plugin"
	"github.com/tailbook/tailbook/stdlib/symbols/gonum"
)

func main() {
	days := plugin.Plugin{Name: "days", Version: "1", Render: renderDays}
	e, err := engine.New(engine.Options{Plugins: []plugin.Plugin{golang.Plugin(), gonum.Plugin(), days}})
	if err != nil {
		log.Fatal(err)
	}
	defer e.Close()
	for i, source := range []string{
		`x := []float64{1, 2, 6}`,
		`fmt.Println("mean:", stat.Mean(x, nil))`,
		`time.Duration(floats.Sum(x)) * 24 * time.Hour`,
	} {
		cell := engine.Cell{Source: source, Number: i + 1, Output: plugin.OutputFunc(show)}
		if err := e.Run(context.Background(), cell); err != nil {
			fmt.Println(err)
		}
	}
}

func renderDays(v any) (plugin.Bundle, bool, error) {
	d, ok := v.(time.Duration)
	return plugin.Text(fmt.Sprintf("%g days", d.Hours()/24)), ok, nil
}

func show(event plugin.Event) {
	switch event := event.(type) {
	case plugin.Stream:
		fmt.Print(event.Text)
	case plugin.Result:
		fmt.Printf("%s\n", event.Data[plugin.MIMEText])
	}
}
