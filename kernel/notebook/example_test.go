package notebook_test

import (
	"context"
	"fmt"

	"github.com/tailbook/tailbook/kernel/notebook"
	"github.com/tailbook/tailbook/stdlib/golang"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

func ExampleRun() {
	nb, err := notebook.ParseScript("days.go", []byte(`
// %% tags=["parameters"]
days := 1

// %%
fmt.Println(math.Sqrt(float64(days)))
`))
	if err != nil {
		panic(err)
	}
	opts := notebook.Options{Plugins: []plugin.Plugin{golang.Plugin()}, Parameters: map[string]string{"days": "25"}}
	ran, err := notebook.Run(context.Background(), nb, opts)
	if err != nil {
		panic(err)
	}
	fmt.Println(ran.Cells[1].Source)
	fmt.Print(ran.Cells[2].Outputs[0].Text)
	// Output:
	// // Parameters
	// days = 25
	// 5
}
