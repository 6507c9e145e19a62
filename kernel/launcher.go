package kernel

import (
	"context"
	"os"
	"os/signal"
	"strconv"
	"sync"
	"syscall"

	"github.com/tailbook/tailbook/kernel/wire"
)

// Run serves as the process that Jupyter starts with a connection file. SIGINT
// interrupts a cell. It returns after a shutdown request or SIGTERM, or when ctx
// is done or the process that launched it has gone.
func Run(ctx context.Context, connectionFile string, o Options) error {
	sigint := make(chan os.Signal, 2)
	signal.Notify(sigint, os.Interrupt)
	defer signal.Stop(sigint)
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()

	connection, err := wire.ReadConnection(connectionFile)
	if err != nil {
		return err
	}
	k, err := Listen(connection, o)
	if err != nil {
		return err
	}
	var watchers sync.WaitGroup
	watchers.Go(func() {
		for {
			select {
			case <-sigint:
				k.Interrupt()
			case <-ctx.Done():
				return
			}
		}
	})
	watchers.Go(func() {
		if watchLauncher(ctx, k.Interrupt) {
			k.log.Print("the process that started this kernel has gone")
			stop()
		}
	})
	k.Serve(ctx)
	stop()
	watchers.Wait()
	return nil
}

// launcherNumber reads a process id or a handle that Jupyter has put in the
// environment. It is 0 if there is none.
func launcherNumber(name string) int {
	n, _ := strconv.Atoi(os.Getenv(name))
	return max(n, 0)
}
