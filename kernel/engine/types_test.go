package engine_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// The program passes its own types to compiled code in many ways.
func TestUsersTypesBehaveAsCompiledOnes(t *testing.T) {
	path := filepath.Join("testdata", "types", "main.go")
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, err := exec.Command("go", "run", path).Output()
	if err != nil {
		t.Fatal(err)
	}
	s := newSession(t)
	s.expect(string(source), string(want))
	s.expect(string(source), string(want))
}
