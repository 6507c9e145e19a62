package display

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	_ "image/gif"  // for image.DecodeConfig
	_ "image/jpeg" // likewise
	"image/png"

	"github.com/tailbook/tailbook/plotting"
	"github.com/tailbook/tailbook/stdlib/plugin"
)

// renderFigure shows a figure at half its size in pixels, for dense screens.
func renderFigure(f *plotting.Figure) (plugin.Bundle, error) {
	picture, err := f.Image()
	if err != nil {
		return plugin.Bundle{}, err
	}
	b := imageBundle(f.String(), plugin.MIMEPNG, picture.PNG, picture.Width, picture.Height)
	if picture.Caption != "" {
		b.Metadata["caption"], err = json.Marshal(picture.Caption)
	}
	return b, err
}

func renderImage(picture image.Image) (plugin.Bundle, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		return plugin.Bundle{}, err
	}
	return renderImageFile(file.Bytes())
}

func renderImageFile(file []byte) (plugin.Bundle, error) {
	size, format, err := image.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return plugin.Bundle{}, fmt.Errorf("not a PNG, JPEG or GIF file: %w", err)
	}
	text := fmt.Sprintf("[image, %d × %d pixels]", size.Width, size.Height)
	return imageBundle(text, "image/"+format, bytes.Clone(file), size.Width, size.Height), nil
}

// imageBundle shows a file at a size in CSS pixels.
func imageBundle(text, mime string, file []byte, width, height int) plugin.Bundle {
	b := plugin.Text(text)
	b.Data[mime] = file
	b.Metadata = map[string]json.RawMessage{mime: fmt.Appendf(nil, `{"height":%d,"width":%d}`, height, width)}
	return b
}
