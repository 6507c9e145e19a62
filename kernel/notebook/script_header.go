package notebook

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A script may start with a "#!" line, and then the notebook's metadata as
// commented YAML between two fences. Both are jupytext's conventions.
const (
	headerFence   = "// ---"
	codingLine    = "// -*- coding: utf-8 -*-" // jupytext adds it to text that is not ASCII
	jupytextKey   = "jupytext"
	executableKey = "executable"
)

// parseHeader reads the header into the metadata, and counts its lines.
func (nb *Notebook) parseHeader(lines []string) (int, error) {
	at := 0
	executable, isExecutable := strings.CutPrefix(lines[0], shebang)
	if isExecutable {
		at++
	}
	if at < len(lines) && lines[at] == codingLine {
		at++
	}
	if rest := lines[at:]; len(rest) > 2 && rest[0] == headerFence && rest[1] == "// jupyter:" {
		end := slices.Index(rest[1:], headerFence) + 1
		if end == 0 {
			return 0, fmt.Errorf("line %d: the header has no closing %q", at+1, headerFence)
		}
		if err := nb.parseYAML(rest[1:end]); err != nil {
			return 0, fmt.Errorf("line %d: the header cannot be read: %w", at+1, err)
		}
		at += end + 1
	}
	var jupytext Metadata
	nb.Metadata.Get(jupytextKey, &jupytext)
	delete(jupytext, "text_representation") // it describes the script, not the notebook
	if isExecutable {
		jupytext.set(executableKey, executable)
	}
	delete(nb.Metadata, jupytextKey)
	if len(jupytext) > 0 {
		nb.Metadata.set(jupytextKey, jupytext)
	}
	return at, nil
}

func (nb *Notebook) parseYAML(lines []string) error {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(uncomment(line) + "\n")
	}
	var header struct{ Jupyter map[string]any }
	if err := yaml.Unmarshal([]byte(text.String()), &header); err != nil {
		return err
	}
	data, err := json.Marshal(header.Jupyter)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, &nb.Metadata)
}

func (nb *Notebook) header() (string, error) {
	var (
		text       strings.Builder
		jupytext   Metadata
		executable string
	)
	nb.Metadata.Get(jupytextKey, &jupytext)
	if jupytext.Get(executableKey, &executable) {
		text.WriteString(shebang + executable + "\n")
		delete(jupytext, executableKey)
	}
	jupytext.set("text_representation", object{"extension": ".go", "format_name": "percent", "format_version": "1.3"})
	kept := maps.Clone(nb.Metadata)
	kept.set(jupytextKey, jupytext)
	for _, ofTheRun := range []string{provenanceKey, languageKey, "widgets"} {
		delete(kept, ofTheRun)
	}

	// JSON is YAML, and decoding it as such keeps whole numbers whole.
	var tree any
	if err := yaml.Unmarshal(compactJSON(object{"jupyter": kept.object()}), &tree); err != nil {
		return "", fmt.Errorf("the notebook's metadata cannot be written in a script: %w", err)
	}
	var block strings.Builder
	enc := yaml.NewEncoder(&block)
	enc.SetIndent(2)
	if err := enc.Encode(tree); err != nil {
		return "", fmt.Errorf("the notebook's metadata cannot be written in a script: %w", err)
	}
	text.WriteString(headerFence + "\n")
	for line := range strings.Lines(block.String()) {
		text.WriteString(comment(strings.TrimSuffix(line, "\n")) + "\n")
	}
	return text.String() + headerFence + "\n", nil
}
