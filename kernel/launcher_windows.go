package kernel

import (
	"context"

	"golang.org/x/sys/windows"
)

// watchLauncher reports whether the launcher went before ctx was done. On
// Windows, Jupyter passes a handle to its process, and another to an event that
// it sets in the place of SIGINT.
func watchLauncher(ctx context.Context, interrupt func()) (gone bool) {
	launcher := windows.Handle(launcherNumber("JPY_PARENT_PID"))
	var handles []windows.Handle
	for _, h := range []windows.Handle{launcher, windows.Handle(launcherNumber("JPY_INTERRUPT_EVENT"))} {
		if h != 0 {
			handles = append(handles, h)
		}
	}
	const pollMilliseconds = 200
	for len(handles) > 0 && ctx.Err() == nil {
		which, err := windows.WaitForMultipleObjects(handles, false, pollMilliseconds)
		switch {
		case err != nil: // the handles were not inherited
			return false
		case int(which) >= len(handles): // the wait timed out
		case handles[which] == launcher:
			return true
		default:
			interrupt()
		}
	}
	return false
}
