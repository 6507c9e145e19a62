package plugin

import (
	"context"
	"io"
)

// A Host is an engine as its plugins see it. It is safe for concurrent use.
type Host interface {
	// Emit sends an event to the running cell's output, or to the latest
	// cell's when none is running.
	Output

	// Render turns a value into what a cell would show for it.
	Render(v any) (Bundle, error)

	// Context is the running cell's context.
	Context() context.Context

	// Stdin, Stdout and Stderr are the standard streams of whichever cell is
	// running at the time of each read or write.
	Stdin() io.Reader
	Stdout() io.Writer
	Stderr() io.Writer

	// Args is what a cell sees as os.Args.
	Args() []string

	// Exit ends the running cell as os.Exit ends a program. It does not return.
	Exit(status int)

	// Comms is the front end's comm channel, or nil where there is none.
	Comms() Comms
}
