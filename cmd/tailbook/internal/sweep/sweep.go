// Package sweep gathers a run's named results into one line of JSON.
package sweep

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// Records collects [plugin.Record] events. Its zero value is ready to use.
type Records struct {
	names  []string // in the order of their first record
	values map[string]json.RawMessage
	err    error
}

// Emit keeps a record's value as it is now. The latest of a name wins.
func (r *Records) Emit(event plugin.Event) {
	record, ok := event.(plugin.Record)
	if !ok {
		return
	}
	value, err := json.Marshal(plain(reflect.ValueOf(record.Value), 0))
	if err != nil {
		r.err = fmt.Errorf("the record %q cannot be written as JSON: %w", record.Name, err)
		return
	}
	r.set(record.Name, value)
}

func (r *Records) set(name string, value json.RawMessage) {
	if r.values == nil {
		r.values = map[string]json.RawMessage{}
	}
	if _, seen := r.values[name]; !seen {
		r.names = append(r.names, name)
	}
	r.values[name] = value
}

// Line gives one flat JSON object, with a newline: the parameters by name, and
// then the records.
func (r *Records) Line(parameters map[string]json.RawMessage) ([]byte, error) {
	if r.err != nil {
		return nil, r.err
	}
	var all Records
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		all.set(name, parameters[name])
	}
	for _, name := range r.names {
		all.set(name, r.values[name])
	}
	line := bytes.NewBufferString("{")
	for i, name := range all.names {
		if i > 0 {
			line.WriteByte(',')
		}
		key, _ := json.Marshal(name) // a string always encodes
		line.Write(append(key, ':'))
		if err := json.Compact(line, all.values[name]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	line.WriteString("}\n")
	return line.Bytes(), nil
}

// maxDepth stops the walk of a value that holds itself; encoding/json reports it.
const maxDepth = 32

// plain replaces the numbers that JSON lacks: NaN by null, and the infinities
// by "+Inf" and "-Inf". A named constant with a String method gives its name.
func plain(v reflect.Value, depth int) any {
	if !v.IsValid() {
		return nil
	}
	value := v.Interface()
	if _, ok := value.(json.Marshaler); ok || depth > maxDepth {
		return value
	}
	switch kind := v.Kind(); {
	case v.CanFloat() && math.IsNaN(v.Float()):
		return nil
	case v.CanFloat() && math.IsInf(v.Float(), 0):
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case v.CanInt() || v.CanUint():
		if name, ok := value.(fmt.Stringer); ok {
			return name.String()
		}
	case kind == reflect.Interface:
		return plain(v.Elem(), depth+1)
	case kind == reflect.Slice || kind == reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = plain(v.Index(i), depth+1)
		}
		return list
	case kind == reflect.Map && v.Type().Key().Kind() == reflect.String:
		table := make(map[string]any, v.Len())
		for key, item := range v.Seq2() {
			table[key.String()] = plain(item, depth+1)
		}
		return table
	}
	return value
}
