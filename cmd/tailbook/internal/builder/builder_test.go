package builder

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/mod/modfile"
)

func TestBadRequestsSayWhatToDo(t *testing.T) {
	empty, other := t.TempDir(), t.TempDir()
	if err := os.WriteFile(filepath.Join(other, "go.mod"), []byte("module example.com/other\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	out := filepath.Join(empty, "out")
	for want, job := range map[string]Job{
		"at least one module":        {Output: out},
		"with -o":                    {With: []string{"example.com/m"}},
		"is a folder":                {With: []string{"example.com/m"}, Output: empty},
		"as MODULE=DIR":              {With: []string{"./m"}, Output: out},
		"malformed import path":      {With: []string{"-x y"}, Output: out},
		"twice":                      {With: []string{"example.com/m", "example.com/m/..."}, Output: out},
		"not both":                   {With: []string{"example.com/m@v1.0.0=" + other}, Output: out},
		"go mod init example.com/m":  {With: []string{"example.com/m=" + empty}, Output: out},
		"is example.com/other":       {With: []string{"example.com/m=" + other}, Output: out},
		"is not a clone of Tailbook": {With: []string{"example.com/m"}, Output: out, Source: other},
	} {
		job.Log = io.Discard
		if _, err := job.Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error with %q", job, err, want)
		}
	}
}

func TestVersions(t *testing.T) {
	mod, err := modfile.Parse("go.mod", []byte("module m\nrequire example.com/a v1.2.3\n"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := useFolder(mod, "example.com/b/v3", t.TempDir()); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"example.com/a": "v1.2.3", "example.com/a/sub": "v1.2.3", "example.com/a/v2/sub": "", "example.com/ab": "", "example.com/b/v3": "v3.0.0",
	} {
		if got := requiredVersion(mod, path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}
