package kernel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailbook/tailbook/kernel"
	"github.com/tailbook/tailbook/kernel/wire"
	"github.com/tailbook/tailbook/stdlib/golang"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// A program can hold a kernel of its own, on free ports, and hand the
// connection to a front end. For the file that Jupyter writes, use Run.
func ExampleListen() {
	options := kernel.Options{Plugins: []plugin.Plugin{golang.Plugin()}}
	k, err := kernel.Listen(wire.Connection{IP: "127.0.0.1", Key: "a secret"}, options)
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		fmt.Println("has a shell port:", k.Connection().ShellPort > 0)
		stop()
	}()
	k.Serve(ctx)
	// Output: has a shell port: true
}
