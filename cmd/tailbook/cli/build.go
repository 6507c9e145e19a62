package cli

import (
	"fmt"
	"os"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/tailbook/tailbook/cmd/tailbook/internal/builder"
)

func (a *app) buildCommand() *cobra.Command {
	job := builder.Job{Log: a.stderr}
	cmd := &cobra.Command{
		Use:   "build --with MODULE[=DIR]... -o BINARY",
		Short: "Build a kernel with more packages compiled in",
		Long: `Build makes a tailbook binary whose cells can also import the given packages,
with completion and docs. It needs Go and a clone of Tailbook.

MODULE is the path of a module or a package, and includes the packages below it.
MODULE@VERSION downloads that version; MODULE=DIR uses a folder instead.
Generic functions and types cannot be compiled in.`,
		Example: `  tailbook build --source ~/tailbook --with github.com/dustin/go-humanize -o mybook
  tailbook build --with example.com/mymodel=../mymodel -o mybook
  ./mybook install --name mybook`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt)
			defer stop()
			binary, err := job.Run(ctx)
			if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "Built %s\nTo use it in Jupyter, run it with: install --name NAME\n", binary)
			return nil
		},
	}
	cmd.Flags().StringArrayVar(&job.With, "with", nil, "add `MODULE`, MODULE@VERSION or MODULE=DIR; may be repeated")
	cmd.Flags().StringVarP(&job.Output, "output", "o", "", "the `BINARY` to write")
	cmd.Flags().StringVar(&job.Source, "source", "", "the `DIR` of a clone of Tailbook (default: the clone that you are in, or that this binary was built from)")
	return cmd
}
