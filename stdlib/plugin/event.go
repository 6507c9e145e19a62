package plugin

// An Output receives what a cell produces, in order.
type Output interface {
	Emit(Event)
}

// OutputFunc adapts a function to [Output].
type OutputFunc func(Event)

// Emit calls f.
func (f OutputFunc) Emit(e Event) { f(e) }

// An Event is a [Stream], [Display], [Result], [Clear], [Progress], [Record] or
// [FileRead]. An [Output] ignores the kinds that it has no use for.
type Event interface{ event() }

// The names of the two streams.
const (
	Stdout = "stdout"
	Stderr = "stderr"
)

// Stream is printed text. It may end in the middle of a line or a character.
type Stream struct {
	Name string // Stdout or Stderr
	Text string
}

// Display shows a value in the course of a cell.
type Display struct {
	Bundle
	ID     string // names the display so that it can be updated; never saved
	Update bool   // replace the displays that have this ID, and add none
}

// Result is the value of a cell's final expression.
type Result struct{ Bundle }

// Clear removes the cell's output so far.
type Clear struct {
	Wait bool // only when the next output arrives, to avoid flicker
}

// Progress is the state of a long task. It is never saved.
type Progress struct {
	ID          int // tells concurrent tasks apart
	Label       string
	Done, Total int64 // Total is 0 when it is not known
	Finished    bool
}

// Record is a named result, for a sweep to collect.
type Record struct {
	Name  string
	Value any
}

// FileRead says that a cell read a data file, or tried to.
type FileRead struct {
	Path   string // as the cell gave it
	SHA256 string // in hexadecimal; empty if the file is missing
}

func (Stream) event()   {}
func (Display) event()  {}
func (Result) event()   {}
func (Clear) event()    {}
func (Progress) event() {}
func (Record) event()   {}
func (FileRead) event() {}
