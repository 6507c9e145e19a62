package wire_test

import (
	"fmt"
	"log"

	"github.com/tailbook/tailbook/kernel/wire"
)

// Ports of 0 take any that are free. Requests then arrive on the server's
// Shell, Control and Stdin channels, and Reply answers them.
func ExampleListen() {
	server, err := wire.Listen(wire.Connection{IP: "127.0.0.1", Key: "a secret"}, wire.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()
	c := server.Connection()
	network, _ := c.Address(c.ShellPort)
	fmt.Println(network, c.ShellPort > 0, len(server.Shell))
	// Output: tcp true 0
}
