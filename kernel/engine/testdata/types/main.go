// This program hands its own types to compiled code, which must not tell them from compiled ones.
package main

import (
	"bufio"
	"bytes"
	"container/list"
	"context"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"io"
	"iter"
	"maps"
	"math/big"
	"os"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"
	"text/template"
	"time"
)

type level int

func (l level) String() string                { return [...]string{"low", "high"}[l] }
func (l level) MarshalText() ([]byte, error)  { return []byte(l.String()), nil }
func (l *level) UnmarshalText(b []byte) error { *l = level(len(b) - 3); return nil }

type inner struct {
	Tag    string `json:"tag" xml:"tag,attr"`
	secret level
}

func (i inner) Shout(n int, more ...string) string {
	return strings.Repeat(i.Tag, n) + strings.Join(more, "+")
}

type record struct {
	inner
	Levels map[level][]level `json:",omitempty" xml:"-"`
	When   day               `json:"-" xml:"-"`
	Next   *record
	_      int
}

type day time.Time

type stamped struct {
	time.Time
	note string
}

type point struct{ X, Y int }

type tree[K comparable] struct {
	key      K
	children []*tree[K]
}

func (t *tree[K]) all() iter.Seq[K] {
	return func(yield func(K) bool) {
		if !yield(t.key) {
			return
		}
		for _, c := range t.children {
			for k := range c.all() {
				if !yield(k) {
					return
				}
			}
		}
	}
}

type state func(int) state

type nested map[string]nested

type cause struct{ error }

func (c cause) Unwrap() error { return c.error }

type coded interface {
	error
	code() int
}

type failure [2]int

func (f failure) Error() string { return fmt.Sprint("failure ", f[0]) }
func (f failure) code() int     { return f[1] }

type money float32

func (m money) Format(f fmt.State, verb rune) { fmt.Fprintf(f, "<%c %.1f>", verb, float32(m)) }

type byLength struct{ sort.StringSlice }

func (b byLength) Less(i, j int) bool { return len(b.StringSlice[i]) < len(b.StringSlice[j]) }

type upper func([]byte) []byte

func (u upper) Write(p []byte) (int, error) { return os.Stdout.Write(u(p)) }

func main() {
	r := record{inner: inner{"t", 1}, Levels: map[level][]level{1: {0, 1}}, Next: &record{}}
	encoded, err := json.Marshal(r)
	var back record
	fmt.Println(string(encoded), err, json.Unmarshal(encoded, &back), back.Levels[1], back.Next.Next == nil)
	encoded, err = xml.Marshal(r)
	fmt.Println(string(encoded), err)
	r.Next = nil
	fmt.Printf("%v\n%+v\n%#v\n%T %[4]v\n", r, r, r.inner, []any{&r.inner == nil, r.Levels, state(nil)})
	fmt.Println(template.Must(template.New("").Parse(`{{.Shout 2 "a" "b"}} {{.Tag}} {{.Levels}}`)).Execute(os.Stdout, r))

	grid := func() map[point]level {
		m := map[point]level{}
		for i := range 40 {
			m[point{i, -i}] = level(i % 2)
		}
		return m
	}
	var buffer bytes.Buffer
	var decoded map[point]int
	fmt.Println(gob.NewEncoder(&buffer).Encode(map[point]int{{1, 2}: 3}), gob.NewDecoder(&buffer).Decode(&decoded), decoded[point{1, 2}])
	fmt.Println(reflect.DeepEqual(grid(), grid()), maps.Equal(grid(), grid()), image.Point(point{1, 2}), point(image.Pt(3, 4)))
	fmt.Println(binary.Write(&buffer, binary.LittleEndian, struct{ A, B uint8 }{1, 2}), buffer.Bytes())

	when := stamped{time.Date(2020, 2, 3, 0, 0, 0, 0, time.UTC), "x"}
	encoded, _ = json.Marshal(when)
	fmt.Println(when, string(encoded), time.Time(day(when.Time)).Weekday(), when.AddDate(0, 1, 0).Month())

	t := &tree[level]{0, []*tree[level]{{key: 1}, {key: 0}}}
	fmt.Printf("%v %T %T %v\n", slices.Collect(t.all()), t, t.all(), nested{"a": {"b": nil}})
	fmt.Printf("%T %T\n", tree[struct{ f int }]{}, tree[*big.Int]{})
	var step state
	step = func(n int) state { fmt.Print(n, " "); return step }
	step(1)(2)

	err = fmt.Errorf("wrapped: %w", cause{failure{1, 2}})
	var c coded
	f, ok := errors.AsType[failure](err)
	fmt.Println(errors.As(err, &c), c.code(), errors.Is(err, failure{1, 2}), f, ok, errors.Join(err, c))
	var none *inner
	fmt.Printf("%v %d %6s %v %v\n", money(1), []money{2}, level(1), any(none) == nil, map[money]bool{2: true, 1: false})

	words := byLength{sort.StringSlice{"ccc", "a", "bb"}}
	sort.Sort(sort.Reverse(words))
	w := bufio.NewWriter(io.MultiWriter(upper(bytes.ToUpper), struct{ io.Writer }{os.Stdout}))
	fmt.Fprintln(w, words)
	w.Flush()

	both := make(chan int)
	var out <-chan int = both
	fmt.Println(both == out, image.Pt(1, 2) == struct{ X, Y int }{1, 2}, point{1, 2} != struct{ X, Y int }{1, 2})
	for i := range *(*[2]int)(nil) {
		fmt.Print(i)
	}

	type key struct{}
	var shared sync.Map
	queue := list.New()
	shared.Store(point{1, 1}, queue.PushBack(level(1)))
	element, _ := shared.Load(point{1, 1})
	fmt.Println(element.(*list.Element).Value.(level)-1, context.WithValue(context.Background(), key{}, 7).Value(key{}))
	fmt.Println(struct{ *big.Int }{big.NewInt(255)}, reflect.TypeFor[record]().Field(0).Anonymous, reflect.TypeFor[*level]().NumMethod())
}
