package main

import (
	"bufio"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"log"
	"log/slog"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"text/tabwriter"
	"time"
)

type level float32

type levels []level

type trade struct {
	name string
	size int
}

type fault struct{ code int }

func (f *fault) Error() string { return fmt.Sprint("fault ", f.code) }

func bySize(a, b trade) int { return cmp.Compare(a.size, b.size) }

func try(f func()) {
	defer func() { fmt.Println(recover()) }()
	f()
}

func useSlices() {
	x := levels{3, level(math.NaN()), 1, 2, 2}
	fmt.Println(slices.Max(x), slices.Min(x[2:]), slices.Index(x, 2), slices.Contains(x, 9), slices.IsSorted(x))
	slices.Sort(x)
	fmt.Println(slices.BinarySearch(x, 2))
	fmt.Printf("%T %[1]v\n", slices.Compact(slices.Clone(x)))
	slices.Reverse(x)
	fmt.Println(x, slices.Equal(x, x), slices.Compare(x, x[:2]), slices.Concat(x[:1], x[:2]), slices.Repeat(x[:2], 2))
	y := slices.Grow(slices.Clip([]int{1, 2, 3}), 4)
	y = slices.Replace(slices.Delete(slices.Insert(y, 1, y...), 0, 1), 1, 2, 7, 8, 9, 10)
	fmt.Println(y, cap(y), slices.Collect(slices.Chunk(y, 3)), slices.AppendSeq(y[:1:1], slices.Values(y)))

	var trades []trade
	for i := range 40 {
		trades = append(trades, trade{fmt.Sprint(i), i * 7 % 5})
	}
	small := func(t trade) bool { return t.size < 3 }
	alike := func(a, b trade) bool { return a.size == b.size }
	fmt.Println(slices.SortedFunc(slices.Values(trades), bySize), slices.SortedStableFunc(slices.Values(trades), bySize))
	fmt.Println(slices.MinFunc(trades, bySize), slices.MaxFunc(trades, bySize), slices.Index(trades, trades[3]))
	slices.SortStableFunc(trades, bySize)
	fmt.Println(slices.IsSortedFunc(trades, bySize), slices.ContainsFunc(trades, small), slices.EqualFunc(trades, trades, alike))
	fmt.Println(slices.BinarySearchFunc(trades, 2, func(t trade, size int) int { return t.size - size }))
	for i, t := range slices.Backward(slices.DeleteFunc(slices.CompactFunc(trades, alike), small)) {
		fmt.Println(i, t)
	}
	try(func() { slices.Max([]int{}) })
	try(func() { _ = slices.Insert([]int{1}, 3, 2) })
	try(func() { _ = slices.Delete([]int{1}, 1, 2) })
}

func useMapsAndIterators() {
	m := maps.Collect(slices.All([]string{"c", "a", "b"}))
	other := maps.Clone(m)
	maps.DeleteFunc(other, func(k int, _ string) bool { return k == 1 })
	fmt.Println(other, maps.Equal(m, other), slices.Sorted(maps.Keys(m)), slices.Sorted(maps.Values(m)))
	maps.Insert(other, maps.All(m))
	fmt.Println(maps.Equal(m, other), cmp.Or("", "x"), cmp.Less(math.NaN(), 0))

	next, stop := iter.Pull(func(yield func(trade) bool) {
		defer fmt.Println("stopped")
		for i := 0; yield(trade{"t", i}); i++ {
		}
	})
	fmt.Println(next())
	fmt.Println(next())
	stop()
	fmt.Println(next())
	pair, stop := iter.Pull2(slices.All([]error{nil}))
	fmt.Println(pair())
	stop()
	word, stop := iter.Pull(strings.SplitSeq("a,b", ","))
	defer stop()
	fmt.Println(word())
	try(func() {
		next, _ := iter.Pull(func(func(int) bool) { panic("inside") })
		next()
	})
}

func useOthers() {
	once := sync.OnceValue(func() int { fmt.Println("once"); return 4 })
	fmt.Println(once(), once())
	fmt.Println(sync.OnceValues(func() (int, error) { return 1, io.EOF })())
	var p atomic.Pointer[trade]
	fmt.Println(p.Load(), p.CompareAndSwap(nil, &trade{"a", 1}), p.Swap(nil), p.Load())
	err := fmt.Errorf("wrapped: %w", &fault{7})
	fmt.Println(errors.AsType[*fault](err))
	fmt.Println(errors.AsType[*fs.PathError](err))
	fmt.Println(reflect.TypeFor[trade](), reflect.TypeFor[io.Reader](), rand.N(time.Duration(1)))
	fmt.Println(reflect.TypeAssert[level](reflect.ValueOf(level(2))))
	fmt.Println(os.O_APPEND, filepath.Separator, runtime.GOOS)
}

func useProcess() {
	n := flag.Int("n", 1, "how many")
	flag.Parse()
	var count int
	var word string
	fmt.Scanln(&count, &word)
	fmt.Println(*n, flag.Args(), os.Args[1:], count, word)
	io.Copy(os.Stdout, bufio.NewReader(os.Stdin))

	os.Stderr.WriteString("error\n")
	write := os.Stdout.Write
	write([]byte("method value\n"))
	struct{ *os.File }{os.Stdout}.WriteString("promoted\n")
	fmt.Fprintln(struct{ *os.File }{os.Stdout}, "embedded")
	var w io.Writer = os.Stdout
	f, isFile := w.(*os.File)
	fmt.Println(isFile, f == os.Stdout, w == os.Stdout)
	table := tabwriter.NewWriter(w, 0, 0, 1, ' ', 0)
	fmt.Fprintln(table, "a\tb")
	table.Flush()

	log.SetFlags(0)
	log.Println("plain")
	slog.With("a", 1).Info("structured", "b", "x y")
	log.New(os.Stderr, "own: ", 0).Print(1)
}

func main() {
	useSlices()
	useMapsAndIterators()
	useOthers()
	useProcess()
}
