package engine

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// preview shows the start of a value, to a given depth. It runs none of a
// cell's methods, which might change the state or never return.
func preview(v reflect.Value, depth int, compiled func(reflect.Type) bool) string {
	const most = 10
	items := func(count int, item func(int) string) string {
		if depth == 0 && count > 0 {
			return "..."
		}
		var shown []string
		for i := range min(count, most) {
			shown = append(shown, item(i))
		}
		if count > most {
			shown = append(shown, fmt.Sprintf("... %d in all", count))
		}
		return strings.Join(shown, " ")
	}
	inner := func(v reflect.Value) string { return preview(v, depth-1, compiled) }
	if !v.IsValid() {
		return "<nil>"
	}
	if v.CanInterface() && v.Kind() != reflect.Interface && compiled(v.Type()) {
		switch described := v.Interface().(type) {
		case error, fmt.Stringer:
			return clip(fmt.Sprint(described), 2000)
		}
	}
	switch v.Kind() {
	case reflect.Interface:
		return preview(v.Elem(), depth, compiled)
	case reflect.Pointer:
		if v.IsNil() || depth == 0 {
			return fmt.Sprintf("(%v)", v.Type())
		}
		return "&" + inner(v.Elem())
	case reflect.Slice, reflect.Array:
		return "[" + items(v.Len(), func(i int) string { return inner(v.Index(i)) }) + "]"
	case reflect.Struct:
		return "{" + items(v.NumField(), func(i int) string { return v.Type().Field(i).Name + ":" + inner(v.Field(i)) }) + "}"
	case reflect.Map:
		var entries []string
		for at := v.MapRange(); depth > 0 && len(entries) < most && at.Next(); {
			entries = append(entries, inner(at.Key())+":"+inner(at.Value()))
		}
		slices.Sort(entries)
		return "map[" + items(v.Len(), func(i int) string { return entries[i] }) + "]"
	case reflect.String:
		return fmt.Sprintf("%q", clip(v.String(), 200))
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return fmt.Sprintf("(%v)", v.Type())
	}
	return bare(v)
}

// bare prints a number or a boolean whatever its methods.
func bare(v reflect.Value) string {
	switch {
	case v.CanInt():
		return fmt.Sprint(v.Int())
	case v.CanUint():
		return fmt.Sprint(v.Uint())
	case v.Kind() == reflect.Float32:
		return fmt.Sprint(float32(v.Float()))
	case v.CanFloat():
		return fmt.Sprint(v.Float())
	case v.CanComplex():
		return fmt.Sprint(v.Complex())
	}
	return fmt.Sprint(v.Bool())
}

func clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return text[:clampOffset(text, most)] + "..."
}
