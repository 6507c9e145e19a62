package wire

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strconv"
	"strings"
)

// A Connection is the content of a connection file: where to listen, and how to
// sign.
type Connection struct {
	Transport string `json:"transport"` // "tcp", the default, or "ipc"
	IP        string `json:"ip"`        // for ipc, the start of each socket's path

	// Over tcp, a port of 0 means any free one.
	ShellPort     int `json:"shell_port"`
	ControlPort   int `json:"control_port"`
	StdinPort     int `json:"stdin_port"`
	IOPubPort     int `json:"iopub_port"`
	HeartbeatPort int `json:"hb_port"`

	Key    string `json:"key"`              // empty turns signing off
	Scheme string `json:"signature_scheme"` // the default is "hmac-sha256"
}

// ReadConnection reads a connection file.
func ReadConnection(path string) (Connection, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Connection{}, fmt.Errorf("reading the connection file: %w", err)
	}
	var file struct {
		Connection
		CurveKey string `json:"curve_secretkey"`
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return Connection{}, fmt.Errorf("%s is not a connection file: %w", path, err)
	}
	if file.CurveKey != "" {
		return Connection{}, fmt.Errorf("%s asks for CurveZMQ encryption, which this kernel does not have", path)
	}
	for _, port := range file.ports() {
		if *port <= 0 {
			return Connection{}, fmt.Errorf(
				"%s is not a connection file: it needs shell_port, control_port, stdin_port, iopub_port and hb_port", path)
		}
	}
	return file.Connection, nil
}

func (c *Connection) ports() []*int {
	return []*int{&c.ShellPort, &c.ControlPort, &c.StdinPort, &c.IOPubPort, &c.HeartbeatPort}
}

// Address gives the arguments with which net.Dial reaches one of the ports.
func (c Connection) Address(port int) (network, address string) {
	if c.Transport == "ipc" {
		return "unix", c.IP + "-" + strconv.Itoa(port)
	}
	host := strings.Trim(c.IP, "[]")
	switch host {
	case "":
		host = "127.0.0.1"
	case "*":
		host = "0.0.0.0"
	}
	return "tcp", net.JoinHostPort(host, strconv.Itoa(port))
}

// listen binds a port, and replaces 0 with the one that the system chose.
func (c Connection) listen(port *int) (net.Listener, error) {
	if c.Transport != "" && c.Transport != "tcp" && c.Transport != "ipc" {
		return nil, fmt.Errorf("the transport %q is neither tcp nor ipc", c.Transport)
	}
	network, address := c.Address(*port)
	if network == "unix" {
		if err := removeDeadSocket(address); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen(network, address)
	if err != nil {
		return nil, err
	}
	if bound, ok := listener.Addr().(*net.TCPAddr); ok {
		*port = bound.Port
	}
	return listener, nil
}

// removeDeadSocket clears what a killed kernel has left, so that it can restart.
func removeDeadSocket(path string) error {
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSocket {
		return nil
	}
	if conn, err := net.Dial("unix", path); err == nil {
		return errors.Join(fmt.Errorf("another process is listening on %s", path), conn.Close())
	}
	return os.Remove(path)
}
