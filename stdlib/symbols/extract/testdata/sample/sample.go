package sample

import (
	"github.com/tailbook/tailbook/stdlib/plugin"
	"github.com/tailbook/tailbook/stdlib/symbols/extract/testdata/sample/unit"
)

const Sides = 4

var Default Shape

type Shape struct{ Widths []unit.Length }

type Number interface{ ~int | ~float64 }

type List[T any] []T

func Double[T Number](x T) T { return 2 * x }

func Bind(plugin.Host) plugin.Bindings { return nil }

// Render has a hook's name and not its signature.
func Render(Shape) string { return "" }
