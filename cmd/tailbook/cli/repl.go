package cli

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tailbook/tailbook/cmd/tailbook/internal/repl"
)

func (a *app) replCommand() *cobra.Command {
	var history string
	cmd := &cobra.Command{
		Use:   "repl",
		Short: "Type cells at a prompt",
		Long: `Run cells as they are typed. A cell runs once its brackets are closed.

Tab completes, and the up and down arrows go through the history. Ctrl-C stops the
running cell and keeps the variables, or drops a half-typed cell. Ctrl-D leaves.
With piped input there is no prompt, and the exit status is 1 if a cell failed.`,
		Example: `  tailbook repl
  echo 'distuv.UnitNormal.Quantile(0.99)' | tailbook repl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if dir, err := os.UserCacheDir(); err == nil && !cmd.Flags().Changed("history") {
				history = filepath.Join(dir, "tailbook", "history")
			}
			err := repl.Run(cmd.Context(), repl.Options{Plugins: a.plugins(), Stdin: a.stdin, Stdout: a.stdout, Stderr: a.stderr, HistoryFile: history})
			if errors.Is(err, repl.ErrCellFailed) {
				return exitStatus(statusFailed)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&history, "history", "", "keep the history in this `file`, or nowhere if it is \"\" (default: in the user's cache folder)")
	return cmd
}
