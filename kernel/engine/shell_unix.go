//go:build unix

package engine

import (
	"os/exec"
	"syscall"
)

// killWithChildren makes an interrupt stop what the shell has started, too.
func killWithChildren(process *exec.Cmd) {
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process.Cancel = func() error { return syscall.Kill(-process.Process.Pid, syscall.SIGKILL) }
}
