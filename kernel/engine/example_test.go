package engine_test

import (
	"context"
	"fmt"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/stdlib/golang"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

func Example() {
	e, err := engine.New(engine.Options{Plugins: []plugin.Plugin{golang.Plugin()}})
	if err != nil {
		panic(err)
	}
	defer e.Close()
	show := plugin.OutputFunc(func(event plugin.Event) {
		if result, ok := event.(plugin.Result); ok {
			fmt.Printf("%s\n", result.Data[plugin.MIMEText])
		}
	})
	for i, source := range []string{`side := 3.0`, `math.Hypot(side, 4)`, `sdie`} {
		if err := e.Run(context.Background(), engine.Cell{Source: source, Number: i + 1, Output: show}); err != nil {
			fmt.Println(err)
		}
	}
	// Output:
	// 5
	// cell 3, line 1: undefined: sdie; did you mean side?
}
