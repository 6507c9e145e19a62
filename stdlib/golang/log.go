package golang

import (
	"log"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// bindLog gives the engine a default logger of its own, and returns it.
func (p *process) bindLog(b plugin.Bindings) *log.Logger {
	l := log.New(p.file(p.stderr), "", log.LstdFlags)
	b["log.Default"] = func() *log.Logger { return l }
	b["log.Print"], b["log.Printf"], b["log.Println"] = l.Print, l.Printf, l.Println
	b["log.Panic"], b["log.Panicf"], b["log.Panicln"] = l.Panic, l.Panicf, l.Panicln
	b["log.Flags"], b["log.SetFlags"] = l.Flags, l.SetFlags
	b["log.Prefix"], b["log.SetPrefix"] = l.Prefix, l.SetPrefix
	b["log.Writer"], b["log.SetOutput"], b["log.Output"] = l.Writer, l.SetOutput, l.Output

	fatal := func(l *log.Logger, a ...any) { l.Print(a...); p.host.Exit(1) }
	fatalln := func(l *log.Logger, a ...any) { l.Println(a...); p.host.Exit(1) }
	fatalf := func(l *log.Logger, format string, a ...any) { l.Printf(format, a...); p.host.Exit(1) }
	b["(*log.Logger).Fatal"], b["(*log.Logger).Fatalln"], b["(*log.Logger).Fatalf"] = fatal, fatalln, fatalf
	b["log.Fatal"] = func(a ...any) { fatal(l, a...) }
	b["log.Fatalln"] = func(a ...any) { fatalln(l, a...) }
	b["log.Fatalf"] = func(format string, a ...any) { fatalf(l, format, a...) }
	return l
}
