// Package docs_test runs the manual.
package docs_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"github.com/tailbook/tailbook/kernel/notebook"
	"github.com/tailbook/tailbook/notebooks"
	"github.com/tailbook/tailbook/stdlib"
)

// TestCodeBlocks runs each page's go blocks, in order, as the cells of one
// notebook. A block fenced as "go raises-exception" must fail.
func TestCodeBlocks(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			source, err := os.ReadFile(page)
			if errors.Is(err, os.ErrNotExist) {
				t.Skip(err)
			}
			if err != nil {
				t.Fatal(err)
			}
			nb, err := notebook.ParseScript(filepath.Base(page), asScript(source))
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(workFolder(t))
			ran, err := notebook.Run(t.Context(), nb, notebook.Options{Plugins: stdlib.Plugins(), Args: []string{page}, Timeout: 2 * time.Minute})
			if err != nil {
				t.Fatal(err)
			}
			for _, cell := range ran.Cells {
				if cell.Type != notebook.Code || strings.TrimSpace(cell.Source) == "" {
					continue
				}
				failed := len(cell.Outputs) > 0 && cell.Outputs[len(cell.Outputs)-1].Type == notebook.Error
				if cell.Count == 0 || cell.HasTag(notebook.TagRaises) != failed {
					t.Errorf("this block did not run, or did not fail as its fence says:\n%s", cell.Source)
				}
			}
		})
	}
}

// asScript blanks all but the go blocks, so that errors give the page's lines.
func asScript(page []byte) []byte {
	var script bytes.Buffer
	_ = ast.Walk(goldmark.DefaultParser().Parse(text.NewReader(page)), func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		block, ok := n.(*ast.FencedCodeBlock)
		if ok && entering && string(block.Language(page)) == "go" {
			fence := bytes.Count(page[:block.Info.Segment.Start], []byte("\n"))
			script.WriteString(strings.Repeat("\n", fence-bytes.Count(script.Bytes(), []byte("\n"))))
			tag := ""
			if bytes.Contains(block.Info.Value(page), []byte(notebook.TagRaises)) {
				tag = fmt.Sprintf(" tags=[%q]", notebook.TagRaises)
			}
			fmt.Fprintf(&script, "// %%%%%s\n%s", tag, block.Lines().Value(page))
		}
		return ast.WalkContinue, nil
	})
	return script.Bytes()
}

// workFolder stands in for notebooks/, so that a block may write files. It leaves
// out the papers' tables, which a fresh clone lacks.
func workFolder(t *testing.T) string {
	dir := t.TempDir()
	if err := errors.Join(
		os.CopyFS(dir, notebooks.Files()),
		os.CopyFS(filepath.Join(dir, "data", "samples"), os.DirFS("../notebooks/data/samples")),
	); err != nil {
		t.Fatal(err)
	}
	return dir
}
