package plugin

import (
	"encoding/base64"
	"encoding/json"
	"strings"
)

// The MIME types that the built-in plugins use.
const (
	MIMEText     = "text/plain"
	MIMEHTML     = "text/html"
	MIMEMarkdown = "text/markdown"
	MIMELaTeX    = "text/latex"
	MIMESVG      = "image/svg+xml"
	MIMEPNG      = "image/png"
	MIMEJPEG     = "image/jpeg"
	MIMEJSON     = "application/json"
)

// A Bundle is one value in each of the forms that a front end may choose from.
type Bundle struct {
	// Data holds each form by MIME type: text as UTF-8, JSON as its encoding,
	// and an image as the bytes of its file.
	Data map[string][]byte

	// Metadata is Jupyter's metadata for the output, such as an image's width
	// and height under its MIME type.
	Metadata map[string]json.RawMessage
}

// Text returns a bundle of plain text.
func Text(s string) Bundle {
	return Bundle{Data: map[string][]byte{MIMEText: []byte(s)}}
}

// JSON returns the data and metadata as Jupyter's messages and files hold
// them. Neither map is nil.
func (b Bundle) JSON() (data, metadata map[string]json.RawMessage) {
	data = make(map[string]json.RawMessage, len(b.Data))
	for mime, content := range b.Data {
		data[mime] = encode(mime, content)
	}
	if b.Metadata == nil {
		return data, map[string]json.RawMessage{}
	}
	return data, b.Metadata
}

func encode(mime string, content []byte) json.RawMessage {
	text := string(content)
	switch {
	case strings.HasSuffix(mime, "json") && json.Valid(content):
		return content
	case mime == "application/pdf", strings.HasPrefix(mime, "image/") && mime != MIMESVG:
		text = base64.StdEncoding.EncodeToString(content)
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	return quoted
}
