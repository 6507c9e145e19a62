package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailbook/tailbook/internal/atomicfile"
	"github.com/tailbook/tailbook/kernel/notebook"
	"github.com/tailbook/tailbook/kernel/notebook/page"
)

// saveFlags say what a run writes.
type saveFlags struct {
	outputs         []string
	figures, tables string
	hideCode        bool
}

func (s *saveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVarP(&s.outputs, "output", "o", nil, "write an .ipynb, .html or .go `file`; may be repeated")
	flags.StringVar(&s.figures, "figures", "", "write each figure to this `folder`, as figure-01.png and so on")
	flags.StringVar(&s.tables, "tables", "", "write each table to this `folder` in booktabs LaTeX, as table-01.tex and so on")
	flags.BoolVar(&s.hideCode, "hide-code", false, "open an .html page with its code hidden")
}

func (s *saveFlags) savesAnything() bool {
	return len(s.outputs) > 0 || s.figures != "" || s.tables != ""
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkTargets finds before a long run what would stop it from being saved.
func (s *saveFlags) checkTargets() error {
	for _, path := range s.outputs {
		if ext := extension(path); ext != ".ipynb" && ext != ".html" && ext != ".go" {
			return fmt.Errorf("-o %s: the name must end in .ipynb, .html or .go", path)
		}
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return fmt.Errorf("-o %s: there is no folder %s", path, filepath.Dir(path))
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("-o %s: it is a folder", path)
		}
	}
	for _, dir := range []string{s.figures, s.tables} {
		if info, err := os.Stat(dir); err == nil && !info.IsDir() {
			return fmt.Errorf("%s is a file, not a folder", dir)
		}
	}
	return nil
}

// save writes all that it can. A page takes the images of its prose from dir.
func (s *saveFlags) save(nb *notebook.Notebook, file, dir string, warnings io.Writer) error {
	errs := []error{writeAssets(s.figures, nb.Figures()), writeAssets(s.tables, nb.Tables())}
	for _, path := range s.outputs {
		var (
			data []byte
			err  error
		)
		switch extension(path) {
		case ".ipynb":
			data, err = nb.IPYNB()
		case ".go":
			data, err = nb.Script()
		default:
			var faults []string
			data, faults, err = page.Render(nb, page.Options{Title: stem(file), HideCode: s.hideCode, Files: os.DirFS(dir)})
			for _, fault := range faults {
				fmt.Fprintf(warnings, "tailbook: warning: %s: %s\n", path, fault)
			}
		}
		if err == nil {
			err = atomicfile.WriteFile(path, data, 0o644)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

func writeAssets(dir string, assets []notebook.Asset) error {
	if dir == "" {
		return nil
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, asset := range assets {
		if err := atomicfile.WriteFile(filepath.Join(dir, asset.Name), asset.Data, 0o644); err != nil {
			return err
		}
	}
	return nil
}
