package cli

import (
	"errors"
	"log"

	"github.com/spf13/cobra"

	"github.com/tailbook/tailbook/kernel"
)

func (a *app) kernelCommand() *cobra.Command {
	var file string
	cmd := &cobra.Command{
		Use:   "kernel -f CONNECTION_FILE",
		Short: "Serve as a Jupyter kernel",
		Long: `Serve as a Jupyter kernel. Jupyter runs this command itself once
'tailbook install' has registered it.`,
		Example: "  tailbook kernel -f kernel-1234.json",
		// "jupyter run" and "jupyter console" pass on arguments of their own.
		Args:               cobra.ArbitraryArgs,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if file == "" {
				return errors.New("kernel needs -f and the connection file that Jupyter writes; to use the kernel, run 'tailbook install'")
			}
			return kernel.Run(cmd.Context(), file, kernel.Options{
				Plugins: a.plugins(),
				Log:     log.New(a.stderr, "tailbook: ", 0),
			})
		},
	}
	cmd.Flags().StringVarP(&file, "connection-file", "f", "", "the `file` that gives the ports and the key")
	return cmd
}
