package forge

import (
	"reflect"
	"sync"
	"unsafe"
)

// Goroutine identifies the calling goroutine for as long as it lives.
func Goroutine() uintptr

// StackUsed is how many bytes of its stack the calling goroutine is using.
func StackUsed() uintptr

// Body gives the function that made was made from by reflect.MakeFunc. Calling
// it skips two copies of the arguments and a kilobyte or two of stack.
func Body(made reflect.Value) func([]reflect.Value) []reflect.Value {
	closure := closureOf(made)
	if offset := bodyOffset(); offset != 0 && *(*uintptr)(closure) == *(*uintptr)(closureOf(sample())) {
		return *(*func([]reflect.Value) []reflect.Value)(unsafe.Add(closure, offset))
	}
	return made.Call
}

func closureOf(function reflect.Value) unsafe.Pointer {
	boxed := function.Interface()
	return (*words)(unsafe.Pointer(&boxed)).second
}

func sampleBody([]reflect.Value) []reflect.Value { return nil }

var sample = sync.OnceValue(func() reflect.Value { return reflect.MakeFunc(reflect.TypeFor[func()](), sampleBody) })

// bodyOffset is where a made function keeps its body, or 0 if that is not known.
var bodyOffset = sync.OnceValue(func() uintptr {
	body := closureOf(reflect.ValueOf(sampleBody))
	for offset := uintptr(8); offset < 48; offset += 8 {
		if *(*uintptr)(unsafe.Add(closureOf(sample()), offset)) == uintptr(body) {
			return offset
		}
	}
	return 0
})
