package dataset

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"reflect"

	"github.com/tailbook/tailbook/models/series"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// Bind returns the forms of Read and Exists that tell an engine which files its
// cells read, and that stop when a cell is interrupted.
func Bind(host plugin.Host) plugin.Bindings {
	prefix := reflect.TypeFor[Options]().PkgPath() + "."
	return plugin.Bindings{
		prefix + "Read": func(path string, options ...Options) (*series.Frame, error) {
			hash := sha256.New()
			f, err := read(host.Context(), path, options, hash)
			if err == nil {
				host.Emit(plugin.FileRead{Path: path, SHA256: hex.EncodeToString(hash.Sum(nil))})
			} else if errors.Is(err, fs.ErrNotExist) {
				host.Emit(plugin.FileRead{Path: path})
			}
			return f, err
		},
		prefix + "Exists": func(path string) bool {
			found := Exists(path)
			if !found {
				host.Emit(plugin.FileRead{Path: path})
			}
			return found
		},
	}
}
