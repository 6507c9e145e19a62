package golang_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/tailbook/tailbook/stdlib/golang"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

type host struct {
	plugin.Host
	bindings       plugin.Bindings
	ctx            context.Context
	args           []string
	stdin          io.Reader
	stdout, stderr strings.Builder
	status         int
}

func newHost(stdin string, args ...string) *host {
	h := &host{ctx: context.Background(), stdin: strings.NewReader(stdin), args: args}
	h.bindings = golang.Plugin().Bind(h)
	return h
}

func (h *host) Context() context.Context { return h.ctx }
func (h *host) Args() []string           { return h.args }
func (h *host) Stdin() io.Reader         { return h.stdin }
func (h *host) Stdout() io.Writer        { return &h.stdout }
func (h *host) Stderr() io.Writer        { return &h.stderr }
func (h *host) Exit(status int)          { h.status = status; runtime.Goexit() }

// run gives the status with which f exits, or -1.
func (h *host) run(f func()) int {
	h.status = -1
	done := make(chan struct{})
	go func() { defer close(done); f() }()
	<-done
	return h.status
}

// bound gives what stands for the real symbol in the host's cells.
func bound[T any](h *host, key string, _ T) T { return h.bindings[key].(T) }

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestBindingsHaveTheTypesOfWhatTheyReplace(t *testing.T) {
	original := map[string]reflect.Type{"interface(*os.File)": reflect.TypeFor[func(*os.File) any]()}
	for _, p := range golang.Plugin().Packages {
		for name, v := range p.Symbols() {
			original[p.Path+"."+name] = v.Type()
		}
	}
	for _, receiver := range []any{new(os.File), new(log.Logger), new(flag.FlagSet)} {
		for method := range reflect.TypeOf(receiver).Methods() {
			original[fmt.Sprintf("(%T).%s", receiver, method.Name)] = method.Type
		}
	}
	bindings := newHost("").bindings
	for key, value := range bindings {
		if got := reflect.TypeOf(value); got != original[key] {
			t.Errorf("%s is a %v, want %v", key, got, original[key])
		}
	}
	// What these packages declare as functions acts on shared state, with few exceptions.
	for key, typ := range original {
		shared := strings.HasPrefix(key, "log.") || strings.HasPrefix(key, "flag.")
		if shared && typ.Kind() == reflect.Func && bindings[key] == nil && key != "log.New" && key != "flag.UnquoteUsage" {
			t.Errorf("%s is shared between engines", key)
		}
	}
}

func TestStandardFiles(t *testing.T) {
	h, other := newHost("7 rest"), newHost("")
	printLine, asInterface := bound(h, "fmt.Println", fmt.Println), h.bindings["interface(*os.File)"].(func(*os.File) any)
	stdout := bound(h, "os.Stdout", &os.Stdout)
	var n int
	_, err := bound(h, "fmt.Scan", fmt.Scan)(&n)
	equal(t, err, nil)
	equal(t, bound(h, "(*os.File).Close", (*os.File).Close)(*stdout), nil)
	_, _ = printLine(n)
	_, err = io.Copy(asInterface(*stdout).(io.Writer), asInterface(os.Stdin).(io.Reader))
	equal(t, err, nil)
	equal(t, asInterface(*stdout).(interface{ Unwrap() *os.File }).Unwrap(), *stdout)

	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	equal(t, err, nil)
	equal(t, asInterface(file), any(file))
	*stdout = file
	_, _ = printLine("to the file")
	_, _ = bound(other, "fmt.Print", fmt.Print)("apart")
	equal(t, bound(h, "(*os.File).Close", (*os.File).Close)(file), nil)
	saved, _ := os.ReadFile(file.Name())
	equal(t, string(saved), "to the file\n")
	equal(t, h.stdout.String(), "7\nrest")
	equal(t, other.stdout.String(), "apart")
}

func TestExitsEndOnlyTheCell(t *testing.T) {
	h := newHost("")
	logger := bound(h, "log.Default", log.Default)()
	logger.SetFlags(0)
	equal(t, h.run(func() { bound(h, "os.Exit", os.Exit)(3) }), 3)
	equal(t, h.run(func() { bound(h, "log.Fatalf", log.Fatalf)("a%d", 1) }), 1)
	equal(t, h.run(func() { bound(h, "(*log.Logger).Fatalln", (*log.Logger).Fatalln)(logger, "b", 2) }), 1)
	equal(t, h.stderr.String(), "a1\nb 2\n")
}

func TestDefaultStructuredLoggerWritesAsGoDoes(t *testing.T) {
	h := newHost("")
	bound(h, "log.SetFlags", log.SetFlags)(0)
	var want strings.Builder
	defer log.SetOutput(log.Writer())
	defer log.SetFlags(log.Flags())
	log.SetOutput(&want)
	log.SetFlags(0)
	for _, l := range []*slog.Logger{slog.Default(), bound(h, "log/slog.Default", slog.Default)()} {
		for _, message := range []string{"", "a", `two "words" level=x`, "'a'", "`b`", "line\nline", "end\n"} {
			l.Debug(message)
			l.Warn(message)
			l.With("time", 1).WithGroup("g").Info(message, "msg", "x y")
		}
	}
	equal(t, h.stderr.String(), want.String())

	var text strings.Builder
	bound(h, "log/slog.SetDefault", slog.SetDefault)(slog.New(slog.NewJSONHandler(&text, nil)))
	bound(h, "log.Print", log.Print)("plain")
	bound(h, "log/slog.Error", slog.Error)("structured")
	equal(t, strings.Count(text.String(), `"level":"INFO","msg":"plain"}`), 1)
	equal(t, strings.Count(text.String(), `"level":"ERROR","msg":"structured"}`), 1)
}

func TestFlags(t *testing.T) {
	h := newHost("", "job", "-n", "4", "rest")
	parse, define := bound(h, "flag.Parse", flag.Parse), bound(h, "flag.Int", flag.Int)
	bound(h, "flag.Bool", flag.Bool)("v", true, "say more")
	equal(t, h.run(parse), 2)
	equal(t, h.stderr.String(), "flag provided but not defined: -n\nUsage of job:\n  -v\tsay more (default true)\n")
	for run := range 2 {
		type runKey struct{}
		h.ctx = context.WithValue(t.Context(), runKey{}, run)
		n := define("n", 1, "")
		equal(t, h.run(parse), -1)
		equal(t, *n, 4)
		equal(t, bound(h, "flag.Arg", flag.Arg)(0), "rest")
	}
	equal(t, bound(h, "flag.Lookup", flag.Lookup)("v").DefValue, "true")
	*bound(h, "os.Args", &os.Args) = []string{"job", "-h"}
	equal(t, h.run(parse), 0)
}
