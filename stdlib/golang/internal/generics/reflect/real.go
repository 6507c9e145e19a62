package reflect

import "reflect"

// What generic.go finds in the real package.
type (
	// Type is the real type.
	Type = reflect.Type
	// Value is the real type.
	Value = reflect.Value
	// ValueError is the real type.
	ValueError = reflect.ValueError
)

// TypeOf is the real function.
var TypeOf = reflect.TypeOf
