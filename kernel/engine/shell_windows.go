package engine

import (
	"os/exec"
	"strconv"
)

// killWithChildren makes an interrupt stop what the shell has started, too.
func killWithChildren(process *exec.Cmd) {
	process.Cancel = func() error {
		return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(process.Process.Pid)).Run()
	}
}
