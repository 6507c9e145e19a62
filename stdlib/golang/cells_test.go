package golang_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tailbook/tailbook/kernel/engine"
	"github.com/tailbook/tailbook/stdlib/golang"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// The program uses every generic function, and the state that is bound to an engine.
func TestCellPrintsWhatTheCompiledProgramDoes(t *testing.T) {
	const program, input = "testdata/program.go", "12 words\nsecond line\n"
	cmd := exec.Command("go", "run", program, "-n", "3", "rest")
	cmd.Stdin = strings.NewReader(input)
	want, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, want)
	}
	source, err := os.ReadFile(program)
	if err != nil {
		t.Fatal(err)
	}
	e, err := engine.New(engine.Options{Plugins: []plugin.Plugin{golang.Plugin()}, Args: []string{"program", "-n", "3", "rest"}})
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	var got strings.Builder
	collect := plugin.OutputFunc(func(event plugin.Event) {
		if s, ok := event.(plugin.Stream); ok {
			got.WriteString(s.Text)
		}
	})
	err = e.Run(t.Context(), engine.Cell{Source: string(source), Stdin: strings.NewReader(input), Output: collect})
	if err != nil || got.String() != string(want) {
		t.Errorf("error: %v\ngot:\n%s\nwant:\n%s", err, &got, want)
	}
}
