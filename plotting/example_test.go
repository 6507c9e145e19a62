package plotting_test

import (
	"fmt"
	"log"
	"math"

	"github.com/tailbook/tailbook/plotting"
)

func Example() {
	f := plotting.New().XRange(0, 5).
		Curve("Light tail", func(x float64) float64 { return math.Exp(-x) }).
		Curve("Heavy tail", func(x float64) float64 { return math.Pow(1+x/2, -2) }).
		LogY().Caption("Two survival functions")
	image, err := f.Image()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f, image.Width, image.Height)
	// Output: [Figure: Two survival functions] 672 312
}
