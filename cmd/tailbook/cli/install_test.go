package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInstallSaysWhatToTypeWithoutJupyter(t *testing.T) {
	t.Setenv("PATH", "")
	prefix := t.TempDir()
	spec := filepath.Join(prefix, "share", "jupyter", "kernels", "mine", "kernel.json")
	for _, c := range []struct {
		command, says string
		status        int
		registered    bool
	}{
		{"install", "pip install jupyterlab", 0, true},
		{"uninstall", "Removed", 0, false},
		{"uninstall", "no kernel is registered", statusUsage, false},
	} {
		var said strings.Builder
		status := (&app{stdout: &said, stderr: &said}).run(t.Context(), []string{c.command, "--prefix", prefix, "--name", "mine"})
		if _, err := os.Stat(spec); status != c.status || !strings.Contains(said.String(), c.says) || (err == nil) != c.registered {
			t.Errorf("%s gave status %d and %q; the spec: %v", c.command, status, said.String(), err)
		}
	}
}
