package kernel

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"github.com/tailbook/tailbook/internal/version"
	"github.com/tailbook/tailbook/kernel/wire"
)

func kernelInfo(context.Context, request) (any, error) {
	goVersion := strings.TrimPrefix(runtime.Version(), "go")
	return object{
		"status":                 statusOK,
		"protocol_version":       wire.Version,
		"implementation":         "tailbook",
		"implementation_version": version.Number,
		"language_info": object{
			"name":            "go",
			"version":         goVersion,
			"mimetype":        "text/x-go",
			"file_extension":  ".go",
			"pygments_lexer":  "go",
			"codemirror_mode": "go",
		},
		"banner": fmt.Sprintf("Tailbook %s: Go %s, with risk models built in. Type %%help to begin.", version.Number, goVersion),
		"help_links": []object{
			{"text": "Go language", "url": "https://go.dev/ref/spec"},
			{"text": "Go standard library", "url": "https://pkg.go.dev/std"},
			{"text": "Gonum", "url": "https://pkg.go.dev/gonum.org/v1/gonum"},
		},
		"debugger":           false,
		"supported_features": []string{},
	}, nil
}

func (k *Kernel) interrupt(context.Context, request) (any, error) {
	k.Interrupt()
	return object{"status": statusOK}, nil
}

// shutdown's reply is still sent, since Serve waits for the handlers.
func (k *Kernel) shutdown(_ context.Context, r request) (any, error) {
	var content struct {
		Restart bool `json:"restart"`
	}
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	k.stop()
	return object{"status": statusOK, "restart": content.Restart}, nil
}
