package cli

import (
	"fmt"
	"runtime"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tailbook/tailbook/internal/version"
)

func (a *app) versionCommand() *cobra.Command {
	var short bool
	cmd := &cobra.Command{
		Use:     "version",
		Short:   "Print the version of Tailbook and of each plugin",
		Example: "  tailbook version\n  tailbook version --short",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if short {
				_, err := fmt.Fprintln(a.stdout, version.Number)
				return err
			}
			fmt.Fprintf(a.stdout, "tailbook %s (%s, %s/%s)\n\n", version.Number, runtime.Version(), runtime.GOOS, runtime.GOARCH)
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "plugin\tversion\tpackages")
			for _, p := range a.plugins() {
				fmt.Fprintf(table, "%s\t%s\t%d\n", p.Name, p.Version, len(p.Packages))
			}
			return table.Flush()
		},
	}
	cmd.Flags().BoolVar(&short, "short", false, "print Tailbook's version number alone")
	return cmd
}
