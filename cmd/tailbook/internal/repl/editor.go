package repl

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/tailbook/tailbook/kernel/engine"
)

const (
	keyCtrlC = '\x03'

	// The terminal ends its input on Ctrl-C, so that key reaches it as this one,
	// which it does not know, and then Enter.
	keyCancel = '\x07'

	indentUnit = "    "
)

// An editor reads lines from a terminal, with history and completion.
type editor struct {
	session  *session
	terminal *term.Terminal
	history  *history
	in, out  int // file descriptors
	width    int

	pending   string // the cell's earlier lines
	cancelled bool
}

func newEditor(s *session, opts Options) *editor {
	e := &editor{session: s, history: loadHistory(opts.HistoryFile), width: 80}
	e.in, e.out = int(opts.Stdin.(*os.File).Fd()), int(opts.Stdout.(*os.File).Fd())
	e.terminal = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{readerFunc(e.readKeys), opts.Stdout}, "")
	e.terminal.AutoCompleteCallback = e.onKey
	e.terminal.History = e
	return e
}

func (e *editor) readKeys(p []byte) (int, error) {
	keys := make([]byte, max(len(p)/2, 1)) // each may become two
	n, err := e.session.input.read(keys, nil)
	return copy(p, bytes.ReplaceAll(keys[:n], []byte{keyCtrlC}, []byte{keyCancel, '\r'})), err
}

// readLine holds the terminal raw only while it reads, so that Ctrl-C in a cell
// is a signal and a cell's own reads are echoed.
func (e *editor) readLine(prompt, pending, indent string) (string, error) {
	state, err := term.MakeRaw(e.in)
	if err != nil {
		return "", err
	}
	defer term.Restore(e.in, state) //nolint:errcheck // a terminal that has gone fails the next read
	defer e.session.printTo(e.terminal)()
	if width, height, err := term.GetSize(e.out); err == nil && width > 0 {
		e.width = width
		_ = e.terminal.SetSize(width, height) // likewise
	}
	e.terminal.SetBracketedPasteMode(true)
	defer e.terminal.SetBracketedPasteMode(false)

	// The indent is part of the prompt, so it never lands inside a raw string.
	e.terminal.SetPrompt(prompt + strings.ReplaceAll(indent, "\t", indentUnit))
	e.pending, e.cancelled = pending, false
	line, err := e.terminal.ReadLine()
	switch {
	case e.cancelled:
		return "", errCancelled
	case errors.Is(err, term.ErrPasteIndicator):
		return line, nil
	case errors.Is(err, io.EOF):
		fmt.Fprintln(e.terminal)
	}
	return line, err
}

func (e *editor) onKey(line string, pos int, key rune) (newLine string, newPos int, handled bool) {
	switch {
	case key == keyCancel:
		e.cancelled = true
		return line + "^C", len(line) + 2, true
	case key != '\t':
		return "", 0, false
	case strings.TrimSpace(line[:pos]) == "":
		return line[:pos] + indentUnit + line[pos:], pos + len(indentUnit), true
	}
	found := e.session.engine.Complete(e.pending+line, len(e.pending)+pos)
	start, end := found.Start-len(e.pending), found.End-len(e.pending)
	if len(found.Matches) == 0 || start < 0 {
		return line, pos, true
	}
	common := commonPrefix(found.Matches)
	if len(found.Matches) > 1 && len(common) <= pos-start {
		fmt.Fprint(e.terminal, columns(found.Matches, e.width))
		return line, pos, true
	}
	return line[:start] + common + line[end:], start + len(common), true
}

func commonPrefix(matches []engine.Completion) string {
	common := matches[0].Text
	for _, m := range matches[1:] {
		for !strings.HasPrefix(m.Text, common) {
			_, size := utf8.DecodeLastRuneInString(common)
			common = common[:len(common)-size]
		}
	}
	return common
}

func columns(matches []engine.Completion, width int) string {
	const most = 120
	shown := matches[:min(len(matches), most)]
	widest := 0
	for _, m := range shown {
		widest = max(widest, utf8.RuneCountInString(m.Text)+2)
	}
	var text strings.Builder
	for i, m := range shown {
		if i > 0 && i%max((width-1)/widest, 1) == 0 {
			text.WriteByte('\n')
		}
		fmt.Fprintf(&text, "%-*s", widest, m.Text)
	}
	if len(matches) > most {
		fmt.Fprintf(&text, "\nand %d more", len(matches)-most)
	}
	return text.String() + "\n"
}

// Add, Len and At make the editor a [term.History] that skips cancelled lines.
func (e *editor) Add(line string) {
	if !e.cancelled {
		e.history.add(line)
	}
}

func (e *editor) Len() int { return len(e.history.lines) }

func (e *editor) At(i int) string { return e.history.lines[len(e.history.lines)-1-i] }
