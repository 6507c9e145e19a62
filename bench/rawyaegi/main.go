// Command rawyaegi times the function "work" of a Go file on yaegi alone, with
// no checking or lowering, as a baseline for the benchmark.
//
//	rawyaegi FILE DURATION
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"time"

	"github.com/traefik/yaegi/interp"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "rawyaegi:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 2 {
		return errors.New("usage: rawyaegi FILE DURATION")
	}
	allowed, err := time.ParseDuration(args[1])
	if err != nil {
		return err
	}
	work, err := load(args[0])
	if err != nil {
		return err
	}
	answer := work()
	var times []float64
	for began := time.Now(); times == nil || time.Since(began) < allowed; {
		start := time.Now()
		work()
		times = append(times, time.Since(start).Seconds())
	}
	return json.NewEncoder(os.Stdout).Encode([]any{times, []float64{answer}, ""})
}

func load(path string) (func() float64, error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	i := interp.New(interp.Options{})
	if err := i.Use(interp.Exports{"math/math": {"Log": reflect.ValueOf(math.Log)}}); err != nil {
		return nil, err
	}
	var value reflect.Value
	for _, code := range []string{`import "math"`, string(source), "work"} {
		if value, err = i.Eval(code); err != nil {
			return nil, err
		}
	}
	work, ok := value.Interface().(func() float64)
	if !ok {
		return nil, errors.New("work is not a func() float64")
	}
	return work, nil
}
