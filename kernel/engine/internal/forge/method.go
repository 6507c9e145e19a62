package forge

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"
)

// A Method is an entry of a method table or of an interface.
type Method struct {
	Name      string
	PkgPath   string       // empty if the name is exported
	Signature reflect.Type // without the receiver

	// Call takes the receiver first, and variadic arguments as one slice.
	Call func(args []reflect.Value) []reflect.Value
}

func (m Method) nameOffset() int32 {
	return offsetOf(unsafe.Pointer(encodeName(m.Name, "", m.PkgPath, m.PkgPath == "", false)))
}

func (m Method) signatureOffset() int32 {
	return offsetOf(unsafe.Pointer(headerOf(m.Signature)))
}

// sorted puts methods in the order in which the runtime matches them.
func sorted(methods []Method) []Method {
	return slices.SortedFunc(slices.Values(methods), func(a, b Method) int {
		exportedFirst := cmp.Compare(min(len(a.PkgPath), 1), min(len(b.PkgPath), 1))
		return cmp.Or(exportedFirst, cmp.Compare(a.Name, b.Name), cmp.Compare(a.PkgPath, b.PkgPath))
	})
}

// SetMethods fills the method tables of the type and of the pointer to it.
func (t *Type) SetMethods(value, pointer []Method) error {
	return errors.Join(t.value.setMethods(value), t.pointer.setMethods(pointer))
}

func (h *header) setMethods(methods []Method) error {
	if len(methods) == 0 {
		return nil
	}
	head := h.table()
	entries := unsafe.Slice((*tableEntry)(unsafe.Add(unsafe.Pointer(head), head.offset)), len(methods))
	for i, m := range sorted(methods) {
		code, viaInterface, err := m.entryPoints(h.reflectType())
		if err != nil {
			return err
		}
		entries[i] = tableEntry{m.nameOffset(), m.signatureOffset(), viaInterface, code}
		head.count++
		if m.PkgPath == "" {
			head.exported++
		}
	}
	return nil
}

// entryPoints returns code that takes the receiver itself, and code that takes
// it as an interface holds it, in one word.
func (m Method) entryPoints(receiver reflect.Type) (code, viaInterface int32, err error) {
	code, err = stubFor(m.function(receiver, m.Call))
	if err != nil || heldDirectly(receiver) {
		return code, code, err
	}
	viaInterface, err = stubFor(m.function(reflect.PointerTo(receiver), func(args []reflect.Value) []reflect.Value {
		args[0] = args[0].Elem()
		return m.Call(args)
	}))
	return code, viaInterface, err
}

func (m Method) function(receiver reflect.Type, call func([]reflect.Value) []reflect.Value) reflect.Value {
	in := slices.AppendSeq([]reflect.Type{receiver}, m.Signature.Ins())
	return reflect.MakeFunc(reflect.FuncOf(in, slices.Collect(m.Signature.Outs()), false), call)
}

// heldDirectly reports whether an interface holds a value of t itself, and not
// its address: the zero value is then a nil word.
func heldDirectly(t reflect.Type) bool {
	if t.Size() != unsafe.Sizeof(uintptr(0)) {
		return false
	}
	zero := reflect.Zero(t).Interface()
	return (*words)(unsafe.Pointer(&zero)).second == nil
}

// A method table holds bare code addresses, and Go cannot make code at run
// time. So the binary has a row of stubs: stub i jumps to closures[i].
const stubCount = 1 << 15

var (
	closures  [stubCount]unsafe.Pointer
	stubsUsed atomic.Int32
)

// stubs returns the address of the first stub and the distance between two.
func stubs() (first unsafe.Pointer, stride uintptr)

func stubFor(function reflect.Value) (int32, error) {
	i := stubsUsed.Add(1) - 1
	if i >= stubCount {
		return 0, errors.New("cells have declared more methods than one process can hold: restart the kernel")
	}
	closures[i] = closureOf(function)
	first, stride := stubs()
	return offsetOf(unsafe.Add(first, uintptr(i)*stride)), nil
}
