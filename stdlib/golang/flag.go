package golang

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"reflect"
	"strings"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// The functions of package flag that call the same method of CommandLine.
const (
	flagQueries  = "Arg Args Lookup NArg NFlag Parsed PrintDefaults Set Visit VisitAll"
	flagDefiners = "Bool BoolFunc BoolVar Duration DurationVar Float64 Float64Var Func Int Int64 Int64Var IntVar " +
		"String StringVar TextVar Uint Uint64 Uint64Var UintVar Var"
)

// A commandLine is the state of package flag for one engine.
type commandLine struct {
	set       *flag.FlagSet
	usage     func()
	definedBy map[string]context.Context // stands for the run of a cell
}

func (p *process) bindFlag(b plugin.Bindings) {
	newFlagSet := func(name string, onError flag.ErrorHandling) *flag.FlagSet {
		return p.redirect(flag.NewFlagSet(name, onError))
	}
	c := &commandLine{set: newFlagSet(p.args[0], flag.ExitOnError), definedBy: map[string]context.Context{}}
	c.set.Usage = func() { c.usage() }
	c.usage = func() {
		fmt.Fprintf(c.set.Output(), "Usage of %s:\n", p.args[0])
		c.set.PrintDefaults()
	}
	b["flag.CommandLine"], b["flag.Usage"], b["flag.NewFlagSet"] = &c.set, &c.usage, newFlagSet
	b["flag.Parse"] = func() { _ = p.parseFlags(c.set, p.args[1:]) } // as in Go, the set has reported any error
	b["(*flag.FlagSet).Parse"] = p.parseFlags
	b["(*flag.FlagSet).PrintDefaults"] = func(set *flag.FlagSet) { p.redirect(set).PrintDefaults() }
	for name := range strings.FieldsSeq(flagQueries) {
		b["flag."+name] = c.forward(name, func([]reflect.Value) {})
	}
	for name := range strings.FieldsSeq(flagDefiners) {
		b["flag."+name] = c.forward(name, func(args []reflect.Value) {
			if args[0].Kind() != reflect.String { // the variable comes before the flag's name
				args = args[1:]
			}
			c.makeRoom(p.host.Context(), args[0].String())
		})
	}
}

// forward makes a function of a method of whichever set is the command line
// when it is called.
func (c *commandLine) forward(method string, before func(args []reflect.Value)) any {
	bound := func() reflect.Value { return reflect.ValueOf(c.set).MethodByName(method) }
	return reflect.MakeFunc(bound().Type(), func(args []reflect.Value) []reflect.Value {
		before(args)
		return bound().Call(args)
	}).Interface()
}

// makeRoom forgets a flag that an earlier run of a cell defined, so that the
// cell can run twice. Defining one twice in a run still panics.
func (c *commandLine) makeRoom(run context.Context, name string) {
	earlier := c.definedBy[name]
	c.definedBy[name] = run
	if earlier == nil || earlier == run {
		return
	}
	old := *c.set // a set cannot drop a flag, so it is built again
	*c.set = flag.FlagSet{Usage: old.Usage}
	c.set.Init(old.Name(), old.ErrorHandling())
	c.set.SetOutput(old.Output())
	old.VisitAll(func(f *flag.Flag) {
		if f.Name != name {
			c.set.Var(f.Value, f.Name, f.Usage)
			c.set.Lookup(f.Name).DefValue = f.DefValue
		}
	})
}

// redirect leads a set's messages to the cell, unless it has an output of its own.
func (p *process) redirect(set *flag.FlagSet) *flag.FlagSet {
	if set.Output() == os.Stderr {
		set.SetOutput(p.file(p.stderr))
	}
	return set
}

// parseFlags is set.Parse, but an exit ends only the cell.
func (p *process) parseFlags(set *flag.FlagSet, args []string) error {
	if p.redirect(set).ErrorHandling() != flag.ExitOnError {
		return set.Parse(args)
	}
	set.Init(set.Name(), flag.ContinueOnError)
	defer set.Init(set.Name(), flag.ExitOnError)
	switch err := set.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		p.host.Exit(0)
	case err != nil:
		p.host.Exit(2)
	}
	return nil
}
