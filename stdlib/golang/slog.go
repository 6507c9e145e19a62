package golang

import (
	"context"
	"log"
	"log/slog"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// bindSlog gives the engine a default structured logger. As in Go, it writes
// through the plain logger until SetDefault turns that round.
func (p *process) bindSlog(b plugin.Bindings, plain *log.Logger) {
	var level slog.LevelVar
	var current atomic.Pointer[slog.Logger]
	current.Store(slog.New(defaultHandler{slog.NewTextHandler(toPlain{plain}, &slog.HandlerOptions{Level: &level})}))

	const pkg = "log/slog."
	b[pkg+"Default"] = current.Load
	b[pkg+"SetDefault"] = func(l *slog.Logger) {
		current.Store(l)
		if _, writesToPlain := l.Handler().(defaultHandler); !writesToPlain {
			plain.SetOutput(toStructured{l, &level})
			plain.SetFlags(0)
		}
	}
	b[pkg+"SetLogLoggerLevel"] = func(to slog.Level) slog.Level {
		defer level.Set(to)
		return level.Level()
	}
	b[pkg+"With"] = func(args ...any) *slog.Logger { return current.Load().With(args...) }
	b[pkg+"Log"] = func(ctx context.Context, at slog.Level, msg string, args ...any) {
		current.Load().Log(ctx, at, msg, args...)
	}
	b[pkg+"LogAttrs"] = func(ctx context.Context, at slog.Level, msg string, attrs ...slog.Attr) {
		current.Load().LogAttrs(ctx, at, msg, attrs...)
	}
	for name, at := range map[string]slog.Level{
		"Debug": slog.LevelDebug, "Info": slog.LevelInfo, "Warn": slog.LevelWarn, "Error": slog.LevelError,
	} {
		b[pkg+name] = func(msg string, args ...any) { current.Load().Log(context.Background(), at, msg, args...) }
		b[pkg+name+"Context"] = func(ctx context.Context, msg string, args ...any) { current.Load().Log(ctx, at, msg, args...) }
	}
}

// A defaultHandler marks a handler that writes through the plain logger.
type defaultHandler struct{ slog.Handler }

func (h defaultHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return defaultHandler{h.Handler.WithAttrs(attrs)}
}

func (h defaultHandler) WithGroup(name string) slog.Handler {
	return defaultHandler{h.Handler.WithGroup(name)}
}

// toPlain rewrites a text handler's `time=… level=INFO msg="a b" k=v` as the
// default handler's `INFO a b k=v`, which slog offers no way to construct.
type toPlain struct{ logger *log.Logger }

func (w toPlain) Write(line []byte) (int, error) {
	_, rest, _ := strings.Cut(string(line), "level=")
	level, rest, _ := strings.Cut(rest, " msg=")
	if quoted, err := strconv.QuotedPrefix(rest); err == nil && rest[0] == '"' {
		message, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it
		rest = message + rest[len(quoted):]
	}
	return len(line), w.logger.Output(0, level+" "+strings.TrimSuffix(rest, "\n"))
}

// toStructured makes a record of each line of the plain logger.
type toStructured struct {
	logger *slog.Logger
	level  slog.Leveler
}

func (w toStructured) Write(line []byte) (int, error) {
	w.logger.Log(context.Background(), w.level.Level(), strings.TrimSuffix(string(line), "\n"))
	return len(line), nil
}
