//go:build unix

package kernel

import (
	"context"
	"errors"
	"os"
	"syscall"
	"time"
)

// watchLauncher reports whether the launcher went before ctx was done. A kernel
// that is meant to outlive its launcher is not told its id.
func watchLauncher(ctx context.Context, _ func()) (gone bool) {
	launcher, parent := launcherNumber("JPY_PARENT_PID"), os.Getppid()
	if launcher == 0 {
		return false
	}
	exists := func() bool { return !errors.Is(syscall.Kill(launcher, 0), syscall.ESRCH) }
	// A wrapper script may stand in between, and a container hides the launcher.
	visible := exists()
	if !visible && parent == 1 {
		return true
	}
	tick := time.NewTicker(500 * time.Millisecond)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return false
		case <-tick.C:
			orphaned := os.Getppid() != parent
			if visible && !exists() || orphaned && (parent == launcher || !visible) {
				return true
			}
		}
	}
}
