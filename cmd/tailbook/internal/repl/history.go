package repl

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tailbook/tailbook/internal/atomicfile"
)

const historyLines = 1000

// A history is the lines typed, oldest first. It is a convenience: if its file
// cannot be read or written, the session goes on without it.
type history struct {
	file  string
	lines []string
}

func loadHistory(file string) *history {
	h := &history{file: file}
	data, err := os.ReadFile(file)
	if err != nil {
		return h
	}
	h.lines = strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	if len(h.lines) > 2*historyLines {
		h.lines = h.lines[len(h.lines)-historyLines:]
		_ = atomicfile.WriteFile(file, []byte(strings.Join(h.lines, "\n")+"\n"), 0o600)
	}
	return h
}

// add appends to the file, so that two sessions at once lose nothing.
func (h *history) add(line string) {
	if strings.TrimSpace(line) == "" || len(h.lines) > 0 && h.lines[len(h.lines)-1] == line {
		return
	}
	h.lines = append(h.lines, line)
	if h.file == "" || os.MkdirAll(filepath.Dir(h.file), 0o700) != nil {
		return
	}
	if f, err := os.OpenFile(h.file, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		defer f.Close()
		fmt.Fprintln(f, line)
	}
}
