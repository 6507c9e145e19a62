package cli

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A terminal is a REPL behind a pseudo-terminal.
type terminal struct {
	*folder
	keyboard *os.File
	unseen   string
	wait     func() error
}

func startREPL(f *folder) *terminal {
	keyboard, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		f.t.Skip("no pseudo-terminals:", err)
	}
	f.t.Cleanup(func() { keyboard.Close() })
	raw, err := keyboard.SyscallConn() // Fd would turn deadlines off
	f.must(err)
	var number int
	f.must(raw.Control(func(fd uintptr) {
		f.must(unix.IoctlSetPointerInt(int(fd), unix.TIOCSPTLCK, 0))
		number, err = unix.IoctlGetInt(int(fd), unix.TIOCGPTN)
	}))
	f.must(err)
	device, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	f.must(err)
	defer device.Close()
	cmd := f.command("repl --history history")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = device, device, device
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	f.must(cmd.Start())
	t := &terminal{folder: f, keyboard: keyboard, wait: cmd.Wait}
	t.press("", "[1]> ")
	return t
}

// press types keys, and waits for each text in turn.
func (t *terminal) press(keys string, wants ...string) {
	t.t.Helper()
	_, err := t.keyboard.WriteString(keys)
	t.must(err)
	t.must(t.keyboard.SetReadDeadline(time.Now().Add(time.Minute)))
	buffer := make([]byte, 4096)
	for _, want := range wants {
		for !strings.Contains(t.unseen, want) {
			n, err := t.keyboard.Read(buffer)
			if t.unseen += string(buffer[:n]); err != nil {
				t.t.Fatalf("after %q, no %q in %q: %v", keys, want, t.unseen, err)
			}
		}
		_, t.unseen, _ = strings.Cut(t.unseen, want)
	}
}

func TestREPLAtATerminal(t *testing.T) {
	const ctrlC, ctrlD, up, left = "\x03", "\x04", "\x1b[A", "\x1b[D"
	f := newFolder(t)
	repl := startREPL(f)
	repl.press("answer := 2"+left+"4\r", "[2]> ")
	repl.press("math.Sq\t", "Sqrt")
	repl.press("\t", "Sqrt2", "SqrtPi")
	repl.press(ctrlC, "^C", "[2]> ")
	repl.press("for {\r", "... ")
	repl.press("fmt.Println(ans\t+1); time.Sleep(time.Hour) }\r", "43")
	repl.press(ctrlC, "nterrupt", "[3]> ")
	repl.press("fmt.Println(answer+2); fmt.Scanln()\r", "44")
	repl.press(ctrlC, "[4]> ")
	repl.press("answer * 2\r", "84", "[5]> ")
	repl.press("report.NewTable(``, `Level`).Row(0.99)\r", "-----", "[6]> ")
	repl.press("1000 + 1\r", "1001", "[7]> ")
	repl.press(ctrlD)
	f.must(repl.wait())
	wantNoText(t, f.read("history"), "math.Sq")

	repl = startREPL(f)
	repl.press(up+"\r", "1001", "[2]> ")
	repl.press("exit\r")
	f.must(repl.wait())
}
