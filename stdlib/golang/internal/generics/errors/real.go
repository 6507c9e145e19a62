package errors

import "errors"

// What generic.go finds in the real package.
var (
	As = errors.As
)
